namespace Tdrc.Testing;

public sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("tdrc-test-").FullName;

    public string Combine(string relativePath) => System.IO.Path.Combine(Path, relativePath);

    /// <returns>The file's full path.</returns>
    public string Write(string relativePath, string text)
    {
        var file = new FileInfo(Combine(relativePath));
        file.Directory?.Create();
        File.WriteAllText(file.FullName, text);
        return file.FullName;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
