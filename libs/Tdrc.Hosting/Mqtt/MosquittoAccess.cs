namespace Tdrc.Hosting;

public static class MosquittoAccess
{
    /// <summary>The topic rights as Mosquitto's <c>acl_file</c>, for a listener with <c>use_identity_as_username</c>.</summary>
    public static string List() => string.Join("\n", TopicRights.All.SelectMany<TopicRights, string>(rights =>
    [
        $"user {rights.Identity}",
        .. rights.Reads.Select(filter => $"topic read {filter}"),
        .. rights.Writes.Select(filter => $"topic write {filter}"),
        "",
    ]));
}
