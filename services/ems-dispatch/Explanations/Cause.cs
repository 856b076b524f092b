using Tdrc.V1;

namespace Tdrc.Ems;

/// <param name="Branch">An index into the network's branches.</param>
internal sealed record Cause(CausingLimit Limit, string Because, int? Branch = null)
{
    public ActionCause Of(CausedAction action, IEnumerable<string> elements, double mw)
    {
        var message = new ActionCause { Action = action, Elements = { elements }, Mw = mw, Limit = Limit, Because = Because };
        if (Branch is { } branch)
        {
            message.Branch = branch + 1;
        }

        return message;
    }
}
