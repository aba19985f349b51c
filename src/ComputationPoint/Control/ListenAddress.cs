using System.Globalization;
using System.Net;
using VecComp.Protocol.Access;

namespace VecComp.ComputationPoint.Control;

/// <summary>Where a server may listen: on loopback, or anywhere once there is a token.</summary>
internal static class ListenAddress
{
    /// <summary>Reads PORT, ADDRESS or ADDRESS:PORT. Port 0 lets the system choose.</summary>
    public static IPEndPoint Read(string? text, string flag, int usualPort, AccessToken? token)
    {
        IPEndPoint address = Parse(text?.Trim() ?? "", usualPort) ?? throw new InputException(
            $"{flag} {Spelling.Quote(text)}: give a port, an IP address or both, such as 0.0.0.0:{usualPort}.");
        return IPAddress.IsLoopback(address.Address) || token is not null
            ? address
            : throw new InputException(
                $"{flag} {address}: other hosts could reach this, so it needs a token. " +
                $"Give one with {AccessToken.WhereToPutIt}.");
    }

    private static IPEndPoint? Parse(string text, int usualPort)
    {
        if (text.Length == 0)
            return new IPEndPoint(IPAddress.Loopback, usualPort);
        if (!text.AsSpan(text[0] == ':' ? 1 : 0).ContainsAnyExceptInRange('0', '9'))
        {
            return ushort.TryParse(text.TrimStart(':'), CultureInfo.InvariantCulture, out ushort port)
                ? new IPEndPoint(IPAddress.Loopback, port)
                : null;
        }

        text = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        if (!IPEndPoint.TryParse(text, out IPEndPoint? address))
            return null;
        bool hasPort = text[0] == '[' ? text[^1] != ']' : text.Count(':') == 1;
        return hasPort ? address : new IPEndPoint(address.Address, usualPort);
    }
}
