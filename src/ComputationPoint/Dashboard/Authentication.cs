using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using VecComp.Protocol.Access;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>Middleware that checks the host, the origin and the token of every request.</summary>
internal sealed class Authentication(AccessToken? token)
{
    private const string Basic = "Basic ";

    public static Task Refuse(HttpContext context, int status, string why)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        return context.Response.WriteAsync(why + "\n");
    }

    public Task Admit(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;

        // Another site could point a name of its own at 127.0.0.1, and would then be of the page's origin.
        if (token is null && !IsLoopback(request.Host.Host))
        {
            return Refuse(context, StatusCodes.Status403Forbidden,
                "Without a token, the dashboard answers only as localhost or 127.0.0.1.");
        }
        if (!HttpMethods.IsGet(request.Method) && request.Headers.Origin is [_, ..] origin
            && origin != $"{request.Scheme}://{request.Host}")
        {
            return Refuse(context, StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        }
        if (token is null || token.Admits(request.Headers.Authorization)
            || token.Matches(Password(request.Headers.Authorization)))
        {
            return next(context);
        }
        context.Response.Headers.WWWAuthenticate =
            "Basic realm=\"VecComp Radio: any name, and the token as password\"";
        return Refuse(context, StatusCodes.Status401Unauthorized,
            "Give the testbed's token: as the password, with any name, or as a bearer token.");
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static string? Password(string? authorization)
    {
        if (authorization?.StartsWith(Basic, StringComparison.OrdinalIgnoreCase) != true)
            return null;
        byte[] pair = new byte[authorization.Length];
        return Convert.TryFromBase64String(authorization[Basic.Length..], pair, out int length)
            ? Encoding.UTF8.GetString(pair, 0, length).Split(':', 2).ElementAtOrDefault(1)
            : null;
    }
}
