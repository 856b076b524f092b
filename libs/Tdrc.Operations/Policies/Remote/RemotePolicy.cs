using System.Text.Json;
using System.Text.Json.Serialization;
using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Carries JSON to a policy in another process, and its reply back.</summary>
internal interface IPolicyLink
{
    /// <exception cref="PolicyException">The policy cannot be reached.</exception>
    Task<string> ExchangeAsync(string message, CancellationToken cancellation);
}

/// <summary>
/// A policy in another process. It is sent the observation, may then ask for the case, a proposal or the day's outlook, and ends the
/// exchange with its answer.
/// </summary>
internal sealed class RemotePolicy(IPolicyLink link) : IPolicy
{
    private OrderTags? _tags;

    /// <summary>One line for each message. A reply with an unknown key is refused, so that a misspelling cannot pass unseen.</summary>
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public async Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation)
    {
        var grid = situation.Grid;
        var tags = _tags ??= new OrderTags(grid);
        var message = new ToPolicy { Observation = ObservationMessage.Of(situation) };
        while (true)
        {
            var reply = Read(await link.ExchangeAsync(JsonSerializer.Serialize(message, Json), cancellation));
            if (reply.Error is { } error)
            {
                throw new PolicyException($"it failed: {error}");
            }

            var answer = reply.Answer is not { } given ? Answer.Proposal : new Answer
            {
                Orders = given.Orders is null ? null : tags.Read(given.Orders),
                Settings = given.Settings,
                Outlook = given.Outlook?.ToOutlook(grid),
            };
            if (reply.Ask is not { } question)
            {
                return answer;
            }

            message = question switch
            {
                Question.Case => new ToPolicy { Case = CaseMessage.Of(grid) },
                Question.Proposal => new ToPolicy { Proposal = tags.Write(await situation.ProposeAsync(answer)) },
                _ => new ToPolicy { DayOutlook = OutlookMessage.Of(await situation.DayOutlookAsync(), situation) },
            };
        }
    }

    private static FromPolicy Read(string reply)
    {
        try
        {
            return JsonSerializer.Deserialize<FromPolicy>(reply, Json) ?? throw new PolicyException("its reply is null");
        }
        catch (JsonException fault)
        {
            var place = fault.Path is { Length: > 2 } path ? Spelling.Quote(path.AsSpan(2)) : "its start";
            throw new PolicyException($"its reply has an unknown key, a missing one or a value of the wrong kind at {place}");
        }
    }

    private enum Question
    {
        Case,
        Proposal,
        DayOutlook,
    }

    /// <summary>One member is set.</summary>
    private sealed record ToPolicy
    {
        public ObservationMessage? Observation { get; init; }

        public CaseMessage? Case { get; init; }

        public OrderedDictionary<string, double>? Proposal { get; init; }

        public OutlookMessage? DayOutlook { get; init; }
    }

    /// <param name="Answer">With <paramref name="Ask"/>, the settings and outlook that a proposal is to be solved under.</param>
    private sealed record FromPolicy(Question? Ask = null, AnswerMessage? Answer = null, string? Error = null);

    private sealed record AnswerMessage(
        OrderedDictionary<string, double>? Orders = null, PolicySettings? Settings = null, OutlookMessage? Outlook = null);
}
