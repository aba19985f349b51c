using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Control;

/// <summary>The control plane of one job, served over gRPC.</summary>
internal sealed class ControlServer : IDisposable
{
    /// <summary>The log line that gives the address starts with this.</summary>
    public const string Announcement = "Listening for nodes at ";

    /// <summary>Beyond two for each node, whose old link may linger while it makes a new one.</summary>
    public const int SpareConnections = 64;

    private const int CallsPerConnection = 2;

    private static readonly TimeSpan LeastReplyTime = TimeSpan.FromSeconds(1);

    private readonly WebServer server;
    private readonly Timer timer;

    public ControlServer(Plan plan, ServerAddress address, AccessToken? token, bool realTime = false)
    {
        TimeSpan replyWithin = plan.Job.Patience > LeastReplyTime ? plan.Job.Patience : LeastReplyTime;
        SessionManager = new SessionManager(plan.Link, plan.Job.NodeNames, replyWithin);
        server = new WebServer(
            address,
            HttpProtocols.Http2,
            builder =>
            {
                builder.WebHost.ConfigureKestrel(kestrel => Limit(kestrel.Limits, plan.Job.Nodes));
                builder.Services.AddSingleton(new ControlService(SessionManager, plan.Link, token, realTime));
                builder.Services.AddGrpc(grpc =>
                {
                    grpc.MaxReceiveMessageSize = ControlProtocol.LargestFromNodeBytes;
                    grpc.CompressionProviders.Clear();
                });
            },
            app => app.MapGrpcService<ControlService>());
        timer = new Timer(_ => SessionManager.Tick(), null, SessionManager.TickInterval, SessionManager.TickInterval);
    }

    public SessionManager SessionManager { get; }

    public string Url => server.Url;

    public void Dispose()
    {
        SessionManager.Close(rows: null);
        timer.Dispose();
        server.Dispose();
    }

    private static void Limit(KestrelServerLimits limits, int nodes)
    {
        limits.MaxConcurrentConnections = (2 * nodes) + SpareConnections;
        limits.KeepAliveTimeout = limits.RequestHeadersTimeout = ControlProtocol.AnswerWithin;
        limits.Http2.MaxStreamsPerConnection = CallsPerConnection;
        limits.Http2.KeepAlivePingDelay = ControlProtocol.PingAfter;
        limits.Http2.KeepAlivePingTimeout = ControlProtocol.AnswerWithin;
    }
}
