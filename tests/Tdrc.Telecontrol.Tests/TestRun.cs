namespace Tdrc.Telecontrol.Tests;

internal static class TestRun
{
    public static readonly DateTimeOffset Noon = new(2024, 10, 1, 12, 0, 0, TimeSpan.Zero);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", ""));
}
