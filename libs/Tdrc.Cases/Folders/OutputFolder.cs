namespace Tdrc.Cases;

public static class OutputFolder
{
    /// <summary>Makes the folder that a user named, with its parents. A name that cannot be a folder is bad input.</summary>
    public static void Create(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(folder, "", File.Exists(folder) ? "is a file, not a folder" : $"cannot be created: {fault.Message}");
        }
    }
}
