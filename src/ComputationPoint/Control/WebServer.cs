using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace VecComp.ComputationPoint.Control;

/// <summary>Where a server listens, and whether with TLS.</summary>
/// <param name="Flag">The flag that chose the address, for messages.</param>
/// <param name="Certificates">The server's own, with its key, and then the rest of its chain.</param>
internal sealed record ServerAddress(IPEndPoint EndPoint, string Flag, X509Certificate2Collection? Certificates = null)
{
    /// <summary>Other hosts can reach it, and read what passes.</summary>
    public bool IsExposed => !IPAddress.IsLoopback(EndPoint.Address) && Certificates is null;
}

/// <summary>
/// Kestrel on one address. It reads no settings of its own, logs nothing and leaves signals to the program.
/// </summary>
internal sealed class WebServer : IDisposable
{
    private static readonly TimeSpan StopWithin = TimeSpan.FromSeconds(2);

    private readonly WebApplication app;

    public WebServer(
        ServerAddress address, HttpProtocols protocols, Action<WebApplicationBuilder> prepare,
        Action<WebApplication> map)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new()
        {
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Services.AddSingleton<IHostLifetime, NoSignals>().AddRoutingCore();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(address.EndPoint, listen =>
            {
                listen.Protocols = protocols;
                if (address.Certificates is { } chain)
                {
                    listen.UseHttps(new HttpsConnectionAdapterOptions
                    {
                        ServerCertificate = chain[0],
                        ServerCertificateChain = chain,
                    });
                }
            });
        });
        prepare(builder);
        app = builder.Build();
        map(app);
        try
        {
            app.Start();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            ((IDisposable)app).Dispose();
            throw new RunException(
                $"cannot listen at {address.EndPoint}: {error.GetBaseException().Message.TrimEnd('.')}. " +
                $"Choose another address with {address.Flag}.",
                error);
        }
        Url = app.Urls.Single();
    }

    /// <summary>With the port that the system chose, if it was left to.</summary>
    public string Url { get; }

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(StopWithin);
        app.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)app).Dispose();
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
