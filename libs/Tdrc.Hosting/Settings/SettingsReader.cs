using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Tdrc.Cases;

namespace Tdrc.Hosting;

public static class SettingsReader
{
    /// <summary>Binds and validates a section. A mistyped key is refused: ignoring it would silently leave a default in force.</summary>
    public static T Read<T>(IConfiguration configuration, string section)
        where T : class, new()
    {
        string[] known = [.. typeof(T).GetProperties().Where(property => property.CanWrite).Select(property => property.Name)];
        if (configuration.GetSection(section).GetChildren().FirstOrDefault(
            child => !known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw new InputException($"setting {unknown.Path}", "", $"there is no such setting; {section} has {string.Join(", ", known)}.");
        }

        T settings;
        try
        {
            settings = configuration.GetSection(section).Get<T>(binder => binder.ErrorOnUnknownConfiguration = true) ?? new T();
        }
        catch (InvalidOperationException fault)
        {
            throw new InputException($"settings {section}", "", fault.Message);
        }

        List<ValidationResult> faults = [];
        return Validator.TryValidateObject(settings, new ValidationContext(settings), faults, validateAllProperties: true)
            ? settings
            : throw new InputException(
                $"setting {section}:{faults[0].MemberNames.FirstOrDefault()}", "", faults[0].ErrorMessage ?? "not valid.");
    }
}
