using Google.Protobuf;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Ems;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Cli.Simulate;

/// <summary>A day-ahead plan as JSON, in the form that SCADA's API gives.</summary>
internal static class PlanFile
{
    private const long MostBytes = 256L << 20;

    public static void Write(DayPlan plan, int number, string folder)
    {
        var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true));
        File.WriteAllText(
            Path.Combine(folder, $"plan-{number}.json"), formatter.Format(new Plan(PlanMessages.Of(plan)) { Id = number }) + "\n");
    }

    /// <summary>The problem that the EMS solved for the plan.</summary>
    /// <exception cref="InputException">The file is no day-ahead plan, or one for another case.</exception>
    public static DispatchProblem ReadProblem(string path, GridCase grid)
    {
        if (new FileInfo(path) is not { Exists: true, Length: <= MostBytes })
        {
            throw new InputException(path, "", File.Exists(path) ? $"a plan has at most {MostBytes >> 20} MiB" : "there is no such file");
        }

        try
        {
            var parser = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));
            return StoredInputs.Read(grid, parser.Parse<Plan>(File.ReadAllText(path)), path);
        }
        catch (Exception fault) when (fault is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException(path, "", $"it is not a plan: {fault.Message}");
        }
    }
}
