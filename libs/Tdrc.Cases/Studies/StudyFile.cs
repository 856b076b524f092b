using System.Text;
using System.Text.Json;

namespace Tdrc.Cases;

/// <summary><c>study.json</c>: one flat object.</summary>
internal static class StudyFile
{
    public static StudySettings Read(string path, InputReport report)
    {
        var bytes = JsonFile.ReadUtf8(path, InputLimits.StudyBytes);
        try
        {
            return Read(path, bytes, report);
        }
        catch (JsonException fault)
        {
            throw JsonFile.Refusal(path, fault);
        }
        catch (InvalidOperationException fault)
        {
            throw new InputException(path, "", $"not valid JSON: {fault.Message}");
        }
    }

    public static void Write(StudySettings settings, string path)
    {
        using var file = File.Create(path);
        using (var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (var key in StudyKeys.Table)
            {
                if (key.Get(settings) is { } value)
                {
                    json.WritePropertyName(key.Name);
                    json.WriteRawValue(key.IsText ? JsonSerializer.Serialize(value) : value);
                }
            }

            json.WriteEndObject();
        }

        file.WriteByte((byte)'\n');
    }

    private static StudySettings Read(string path, byte[] bytes, InputReport report)
    {
        var json = new Utf8JsonReader(bytes, JsonFile.Options);
        if (bytes.AsSpan().Trim(" \t\n"u8).IsEmpty || !json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException(path, "line 1", """must hold one JSON object, such as { "beta": 0.9 }""");
        }

        var settings = new StudySettings();
        var seen = new HashSet<string>();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var before = bytes.AsSpan(0, (int)json.TokenStartIndex);
            var place = $"line {before.Count((byte)'\n') + 1}, column {before.Length - before.LastIndexOf((byte)'\n')}";
            var name = json.GetString()!;
            json.Read();
            var start = (int)json.TokenStartIndex;
            var kind = json.TokenType;
            json.Skip();
            var value = kind switch
            {
                JsonTokenType.Null => null,
                JsonTokenType.String => json.GetString()!.Trim(),
                _ => Encoding.UTF8.GetString(bytes, start, (int)json.BytesConsumed - start),
            };

            // Such keys are how JSON files carry comments and schemas.
            if (name is ['_' or '$' or '/' or '#', ..])
            {
                continue;
            }

            if (!seen.Add(Spelling.Key(name)))
            {
                report.Fail(path, place, $"{Spelling.Quote(name)} is set twice");
            }

            settings = StudyKeys.Set(settings, name, value, cause => report.Fail(path, place, cause));
        }

        // Reading on makes the parser refuse anything after the object.
        json.Read();
        return settings;
    }
}
