using System.Security.Cryptography.X509Certificates;

namespace Tdrc.Hosting;

public static class PemCertificate
{
    /// <summary>The file's first certificate with its key. It goes through PKCS#12, as TLS on Windows cannot use a key from PEM.</summary>
    /// <param name="keyFile">Null if the key is in the certificate's file.</param>
    public static X509Certificate2 Load(string certificateFile, string? keyFile)
    {
        using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    }
}
