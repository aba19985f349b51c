using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Serilog;
using VecComp.ComputationPoint.Control;
using VecComp.Protocol.Access;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>Serves the page and streams snapshots to it. A slow browser skips some, and delays nobody else.</summary>
internal sealed class DashboardServer : IDisposable
{
    /// <summary>The log line that gives the address starts with this.</summary>
    public const string Announcement = "The dashboard is at ";

    /// <summary>Watchers hold at most <see cref="Audience.MostWatchers"/> of these.</summary>
    private const int MostConnections = 512;

    private const int LargestRequestBytes = 1024;

    private readonly Observer observer;
    private readonly ISimulationControls? controls;
    private readonly Audience? audience;
    private readonly CancellationTokenSource stopping = new();
    private readonly WebServer server;
    private readonly Task watching;
    private volatile Published latest;

    public DashboardServer(
        ServerAddress address, AccessToken? token, Observer observer, ISimulationControls? controls = null)
    {
        (this.observer, this.controls) = (observer, controls);

        // Without a token, whoever could reach a view-only address could reach the controls too.
        audience = token is null ? null : new Audience(StreamToWatcher);
        latest = Look();
        server = new WebServer(
            address,
            HttpProtocols.Http1,
            builder => builder.WebHost.ConfigureKestrel(kestrel =>
                (kestrel.Limits.MaxConcurrentConnections, kestrel.Limits.MaxRequestBodySize) =
                    (MostConnections, LargestRequestBytes)),
            app => Map(app, token));
        AudienceUrl = audience?.UrlAt(Url, Audience.OwnAddresses);
        watching = Task.Factory.StartNew(
            Watch, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Log.Information(Announcement + "{Url}", Url);
    }

    public string Url => server.Url;

    /// <inheritdoc cref="Snapshot.AudienceUrl"/>
    public string? AudienceUrl { get; }

    public void Dispose()
    {
        stopping.Cancel();
        Task.WaitAny(watching);
        server.Dispose();
        stopping.Dispose();
    }

    private void Map(WebApplication app, AccessToken? token)
    {
        app.Use(PageFiles.Protect);

        // A branch that never returns to the pipeline, so that no request with a watcher's key reaches the routes.
        if (audience is not null)
            ((IApplicationBuilder)app).Map(Audience.Prefix, branch => branch.Run(audience.Serve));
        app.Use(new Authentication(token).Admit);
        foreach (string path in (string[])["/", "/present"])
            app.MapGet(path, context => PageFiles.Write(PageFiles.Index, context));
        foreach (string name in PageFiles.Names)
            app.MapGet($"/{name}", context => PageFiles.Write(name, context));
        app.MapGet("/events", context => Stream(context, published => published.Event, TimeSpan.Zero));
        app.MapGet("/health", context => Monitoring.WriteHealth(latest.Snapshot, context.Response));
        app.MapGet("/metrics", context => Monitoring.WriteMetrics(latest.Snapshot, context.Response));
        if (controls is not null)
            app.MapPost("/control", Control);
    }

    private Published Look() => new(observer.Look() with { Controls = controls?.View, AudienceUrl = AudienceUrl });

    /// <summary>Takes one more snapshot after the run has ended, so that the page keeps the final counts.</summary>
    private void Watch()
    {
        try
        {
            for (bool last = false; !last;)
            {
                last = stopping.Token.WaitHandle.WaitOne(TelemetryTap.Interval);
                Published before = latest;
                latest = Look();
                before.Superseded.SetResult(true);
            }
        }
        catch (Exception error)
        {
            Log.Warning("The dashboard has failed, and the run goes on without it: {Cause}", error.Message);
            Finding failure = new(Severity.Down, "The dashboard has failed.", "See the computation point's log.");
            latest.Superseded.SetResult(false);
            latest = new Published(latest.Snapshot with { Findings = [failure] });
        }
        latest.Superseded.SetResult(false);
    }

    private Task StreamToWatcher(HttpContext context) =>
        Stream(context, published => published.AudienceEvent, Audience.Pause);

    private async Task Stream(HttpContext context, Func<Published, Lazy<byte[]>> eventOf, TimeSpan pause)
    {
        context.Response.ContentType = "text/event-stream";
        Published sent;
        do
        {
            sent = latest;
            await context.Response.Body.WriteAsync(eventOf(sent).Value, context.RequestAborted);
            await Task.Delay(pause, context.RequestAborted);
        }
        while (await sent.Superseded.Task.WaitAsync(context.RequestAborted));
    }

    private async Task Control(HttpContext context)
    {
        try
        {
            // A form on another site cannot send this type.
            if (!context.Request.HasJsonContentType())
                throw new InputException("Send the request as application/json.");
            controls!.Apply(await JsonSerializer.DeserializeAsync<ControlRequest>(
                context.Request.Body, Snapshot.Json, context.RequestAborted)
                ?? throw new JsonException());
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            await Authentication.Refuse(
                context,
                StatusCodes.Status400BadRequest,
                error is InputException
                    ? error.Message
                    : "Send an object with some of snrDb, people, mode, node, on, reading and release.");
        }
    }

    /// <summary>A snapshot, written out once for all browsers and only if there is one.</summary>
    private sealed record Published(Snapshot Snapshot)
    {
        public Lazy<byte[]> Event { get; } = new(() => Write(Snapshot));

        public Lazy<byte[]> AudienceEvent { get; } = new(() => Write(Snapshot.ForAudience()));

        /// <summary>False if no other will follow.</summary>
        public TaskCompletionSource<bool> Superseded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        private static byte[] Write(Snapshot snapshot) =>
            [.. "data: "u8, .. JsonSerializer.SerializeToUtf8Bytes(snapshot, Snapshot.Json), .. "\n\n"u8];
    }
}
