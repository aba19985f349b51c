using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>
/// The view-only address, <c>/watch/KEY/</c>. It serves the presenter's view and nothing else. The key is drawn at
/// random for each server, so it says nothing of the token, not even to a dictionary search.
/// </summary>
/// <param name="stream">Sends the audience's snapshots until the request ends.</param>
internal sealed class Audience(RequestDelegate stream)
{
    public const string Prefix = "/watch";
    public const string Announcement = "Phones can watch, without controls, at ";
    public const int MostWatchers = 200;

    /// <summary>After each snapshot, because all phones share one wireless network.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    /// <summary>49 bits, without the characters that are misread on a projector.</summary>
    private readonly string key = RandomNumberGenerator.GetString("abcdefghjkmnpqrstuvwxyz23456789", 10);

    private int watchers;

    /// <summary>This host's IPv4 addresses, those on a network with a gateway first.</summary>
    public static IEnumerable<IPAddress> OwnAddresses() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(adapter => adapter.OperationalStatus == OperationalStatus.Up)
        .Select(adapter => adapter.GetIPProperties()).OrderBy(network => network.GatewayAddresses.Count == 0)
        .SelectMany(network => network.UnicastAddresses).Select(own => own.Address)
        .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address));

    /// <summary>A phone cannot open a wildcard address, so one of the host's own takes its place.</summary>
    public string UrlAt(string serverUrl, Func<IEnumerable<IPAddress>> ownAddresses)
    {
        var url = new UriBuilder(serverUrl) { Path = $"{Prefix}/{key}" };
        if (url.Host is "0.0.0.0" or "[::]")
            url.Host = $"{ownAddresses().FirstOrDefault(IPAddress.Loopback)}";
        return url.Uri.AbsoluteUri;
    }

    /// <summary>Answers a request whose path is what follows <see cref="Prefix"/>.</summary>
    public Task Serve(HttpContext context)
    {
        // A browser keeps six idle connections open, with which a few dozen phones would lock the operator out.
        context.Response.Headers.Connection = "close";
        if (context.Request.Path.Value!.Split('/', 3) is not ["", var given, .. var rest] || !IsKey(given))
        {
            return Authentication.Refuse(
                context, StatusCodes.Status404NotFound, "This address is mistyped, or from an earlier run.");
        }
        return (HttpMethods.IsGet(context.Request.Method), rest) switch
        {
            (true, []) => Redirect(context),
            (true, [""]) => PageFiles.Write(PageFiles.Index, context),
            (true, ["events"]) => Stream(context),
            (true, [var name]) when PageFiles.Names.Contains(name) => PageFiles.Write(name, context),
            _ => Authentication.Refuse(context, StatusCodes.Status403Forbidden, "This address is only for watching."),
        };
    }

    private bool IsKey(string given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(key));

    /// <summary>The page's links are relative, so its address must end in a slash.</summary>
    private Task Redirect(HttpContext context)
    {
        context.Response.Redirect($"{key}/");
        return Task.CompletedTask;
    }

    private async Task Stream(HttpContext context)
    {
        try
        {
            await (Interlocked.Increment(ref watchers) <= MostWatchers
                ? stream(context)
                : Authentication.Refuse(context, StatusCodes.Status503ServiceUnavailable, "Too many are watching."));
        }
        finally
        {
            Interlocked.Decrement(ref watchers);
        }
    }
}
