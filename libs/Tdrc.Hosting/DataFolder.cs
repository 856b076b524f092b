using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Tdrc.Hosting;

/// <summary>A folder that only its owner can enter, made if it is missing.</summary>
public sealed class DataFolder
{
    private const UnixFileMode OwnerReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public DataFolder(string path)
    {
        Path = System.IO.Path.GetFullPath(path);
        if (!OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(Path, OwnerReadWrite | UnixFileMode.UserExecute);
        }
        else if (!Directory.Exists(Path))
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path) ?? Path);
            new DirectoryInfo(Path).Create(OwnerOnly());
        }
    }

    public string Path { get; }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public void Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>Replaces a file in one step, for the owner's eyes only: after a crash it holds all the old bytes or all the new.</summary>
    public void Write(string name, ReadOnlySpan<byte> content)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerReadWrite;
        }

        var draft = PathOf(name) + ".new";
        using (var file = new FileStream(draft, options))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, PathOf(name), overwrite: true);
    }

    /// <summary>Takes no rights from the parent folder, and hands the owner's down to all that is made inside.</summary>
    [SupportedOSPlatform("windows")]
    private static DirectorySecurity OwnerOnly()
    {
        using var owner = WindowsIdentity.GetCurrent();
        var security = new DirectorySecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(
            owner.User ?? throw new UnauthorizedAccessException("The process runs as no user who could own the data folder."),
            FileSystemRights.FullControl,
            InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit,
            PropagationFlags.None,
            AccessControlType.Allow));
        return security;
    }
}
