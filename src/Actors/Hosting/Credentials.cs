using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dft.Actors.Hosting;

/// <summary>
/// A cluster's one self-signed certificate and its key, as PEM text. A node trusts a peer only if the peer
/// proves that it holds the same.
/// </summary>
internal static class Credentials
{
    private const int ValidYears = 20;

    public static string Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=qcdft cluster", key, HashAlgorithmName.SHA256);
        using X509Certificate2 certificate = request.CreateSelfSigned(
            notBefore: DateTimeOffset.UtcNow.AddDays(-1),
            notAfter: DateTimeOffset.UtcNow.AddYears(ValidYears)
        );
        return $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }

    /// <exception cref="CryptographicException">The text holds no certificate, or not its key.</exception>
    public static X509Certificate2 Read(string pem)
    {
        // Windows cannot use a key for TLS that was only parsed from PEM, so it goes through PKCS #12.
        using var parsed = X509Certificate2.CreateFromPem(certPem: pem, keyPem: pem);
        return X509CertificateLoader.LoadPkcs12(parsed.Export(X509ContentType.Pkcs12), password: null);
    }
}
