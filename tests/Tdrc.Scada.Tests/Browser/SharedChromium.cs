namespace Tdrc.Scada.Tests.Browser;

/// <summary>The browser tests take turns in one browser.</summary>
[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
