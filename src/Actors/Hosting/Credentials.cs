using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dft.Actors.Hosting;

/// <summary>A cluster's one self-signed certificate and its key, as PEM text. Nodes trust a peer only if it proves that it holds the same.</summary>
internal static class Credentials
{
    public static string Make()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=qcdft cluster", key, HashAlgorithmName.SHA256);
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(20));
        return $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }

    /// <exception cref="CryptographicException">The text holds no certificate, or not its key.</exception>
    public static X509Certificate2 Read(string pem)
    {
        // By way of PKCS #12, since Windows cannot use a key that was only parsed for TLS.
        using var parsed = X509Certificate2.CreateFromPem(pem, pem);
        return X509CertificateLoader.LoadPkcs12(parsed.Export(X509ContentType.Pkcs12), null);
    }
}
