using System.Reflection;
using Google.Protobuf.Reflection;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Hosting;
using Tdrc.V1;
using Command = System.CommandLine.Command;

namespace Tdrc.Platform.Tests.Releases;

/// <summary>The names that can be read from the code without running it.</summary>
internal static class DeclaredNames
{
    public static IEnumerable<string> All() =>
    [
        .. Flags("tdrc", CommandLine.Build(new Terminal(TextWriter.Null, TextWriter.Null))),
        .. StudyKeys.Names.Select(key => $"study key {key}"),
        .. Settings("Platform", typeof(PlatformSettings)),
        .. Settings("Gateway", typeof(Gateway.GatewaySettings)),
        .. Settings("Fep", typeof(Fep.FepSettings)),
        .. Settings("Scada", typeof(Scada.ScadaSettings)),
        .. Settings("Ems", typeof(Ems.EmsSettings)),
        .. Texts(typeof(Topics)).Select(topic => $"topic {topic}"),
        .. Texts(typeof(Tags)).Select(tag => $"tag {tag}"),
        .. typeof(Tags).Assembly.GetTypes().Select(type => type.GetProperty("Descriptor")?.GetValue(null)).OfType<FileDescriptor>()
            .SelectMany(Protocol),
    ];

    private static IEnumerable<string> Flags(string path, Command command) =>
    [
        $"command {path}",
        .. command.Options.SelectMany(option => option.Aliases.Append(option.Name)).Select(flag => $"command {path} {flag}"),
        .. command.Arguments.Select((_, index) => $"command {path} argument {index + 1}"),
        .. command.Subcommands.SelectMany(below => Flags($"{path} {below.Name}", below)),
    ];

    private static IEnumerable<string> Settings(string path, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum)
        {
            return Enum.GetNames(type).Select(value => $"setting {path}={value}");
        }

        if (type is { IsGenericType: true, GenericTypeArguments: [var item] })
        {
            return Settings($"{path}:N", item);
        }

        return type.Namespace?.StartsWith("Tdrc", StringComparison.Ordinal) == true
            ? type.GetProperties().Where(key => key.CanWrite).SelectMany(key => Settings($"{path}:{key.Name}", key.PropertyType))
            : [$"setting {path}"];
    }

    /// <summary>A class's constants, and what its methods make of the id 7.</summary>
    private static IEnumerable<string> Texts(Type names) =>
    [
        .. names.GetFields().Select(constant => $"{constant.GetValue(null)}"),
        .. names.GetMethods(BindingFlags.Public | BindingFlags.Static)
            .Where(method => method.ReturnType == typeof(string) && method.GetParameters().Length == 1)
            .Select(method => $"{method.Invoke(null, [method.GetParameters()[0].ParameterType == typeof(int) ? 7 : "7"])}"),
    ];

    private static IEnumerable<string> Protocol(FileDescriptor file) =>
    [
        .. file.MessageTypes.SelectMany(Fields),
        .. file.EnumTypes.SelectMany(Values),
        .. file.Services.SelectMany(service => service.Methods).Select(method =>
            $"proto {method.FullName}({method.InputType.Name}) {(method.IsServerStreaming ? "stream " : "")}{method.OutputType.Name}"),
    ];

    private static IEnumerable<string> Fields(MessageDescriptor message) =>
    [
        .. message.Fields.InDeclarationOrder()
            .Select(field => $"proto {field.FullName} = {field.FieldNumber} {(field.IsRepeated ? "repeated " : "")}{TypeOf(field)}"),
        .. message.NestedTypes.SelectMany(Fields),
        .. message.EnumTypes.SelectMany(Values),
    ];

    private static IEnumerable<string> Values(EnumDescriptor type) =>
        type.Values.Select(value => $"proto {value.FullName} = {value.Number}");

    private static string TypeOf(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message => field.MessageType.Name,
        FieldType.Enum => field.EnumType.Name,
        var scalar => $"{scalar}",
    };
}
