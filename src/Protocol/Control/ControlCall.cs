using System.Security.Authentication;
using Grpc.Core;
using Grpc.Net.Client;

namespace VecComp.Protocol.Control;

/// <summary>The computation point cannot be reached just now. The message is the cause, without a full stop.</summary>
internal sealed class LinkLostException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// One call to the computation point, on a connection of its own. What trying again may cure is a
/// <see cref="LinkLostException"/>, and a refusal is an <see cref="InputException"/>.
/// </summary>
internal sealed class ControlCall : IDisposable
{
    private const int LongestCause = 500;

    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private readonly ControlAddress address;
    private readonly GrpcChannel channel;
    private readonly AsyncDuplexStreamingCall<FromNode, ToNode> call;
    private Task<bool>? reading;
    private Task writing = Task.CompletedTask;

    public ControlCall(ControlAddress address)
    {
        this.address = address;
        channel = GrpcChannel.ForAddress(address.Url, new GrpcChannelOptions
        {
            HttpClient = address.CreateClient(),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = ControlProtocol.LargestToNodeBytes,
            CompressionProviders = [],
        });
        Metadata? headers = address.Token is { } token ? new() { { "authorization", token.Authorization } } : null;
        call = new ControlPlane.ControlPlaneClient(channel).Attend(headers);
    }

    /// <summary>A failure to send shows at the next <see cref="Receive"/>, which knows the cause.</summary>
    public void Send(FromNode message, CancellationToken cancel)
    {
        writing = Write(message);
        writing.Wait(cancel);
    }

    public ToNode Receive(CancellationToken cancel)
    {
        try
        {
            // Cancelling the read itself would end the call, and there would be no way left to say goodbye.
            reading = call.ResponseStream.MoveNext(CancellationToken.None);
            Task.WaitAny([reading], cancel);
            return reading.GetAwaiter().GetResult()
                ? call.ResponseStream.Current
                : throw new LinkLostException("it ended the call");
        }
        catch (RpcException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Says why the node is going, if that takes no more than a moment.</summary>
    public void Leave(Leave.Types.Cause cause)
    {
        if (!writing.IsCompleted || !Write(new FromNode { Leave = new Leave { Cause = cause } }).Wait(Farewell))
            return;
        if (reading is not { IsCompleted: false })
            reading = call.ResponseStream.MoveNext(CancellationToken.None);
        Task.WaitAny([reading], Farewell);
    }

    public void Dispose()
    {
        call.Dispose();
        channel.Dispose();
    }

    private async Task Write(FromNode message) =>
        await call.RequestStream.WriteAsync(message).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Exception Explain(RpcException error)
    {
        Exception? inner = error.Status.DebugException;
        string cause =
            Spelling.OneLine(inner?.GetBaseException().Message.TrimEnd('.') ?? error.Status.Detail, LongestCause);
        if (inner?.InnerException is AuthenticationException tls)
        {
            return new InputException(
                $"--cp {address}: TLS failed: {Spelling.OneLine(tls.Message.TrimEnd('.'), LongestCause)}. " +
                "The computation point needs --tls-cert with a certificate for this host name, " +
                "and the node --tls-ca with that or its issuer.",
                error);
        }
        return error.StatusCode switch
        {
            StatusCode.FailedPrecondition or StatusCode.Unauthenticated =>
                new InputException($"refused by the computation point at {address}: {cause}", error),
            StatusCode.Unimplemented => new InputException(
                $"--cp {address}: what answers there is not a computation point of this release. Check the port.",
                error),
            StatusCode.ResourceExhausted when inner is null or RpcException =>
                new InputException(
                    $"a message to or from {address} is too large: {cause} Use a smaller codebook.", error),
            _ => new LinkLostException(cause, error),
        };
    }
}
