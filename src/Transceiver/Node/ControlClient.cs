using System.Security.Cryptography;
using Grpc.Core;
using Serilog;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Transceiver.Feeds;

namespace VecComp.Transceiver.Node;

/// <summary>
/// A node's end of the control plane: it joins, answers grants, and joins again whenever the link is lost, until the
/// job is done. The radio is open only while the node is joined.
/// </summary>
internal sealed class ControlClient(ControlAddress address, NodeEnds ends)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly ulong instance = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
    private readonly IFeed feed = ends.Feed;
    private int number;
    private bool welcomed;

    public void Run(CancellationToken cancel)
    {
        string heading = ends.Heading(cancel);
        (string? told, TimeSpan pause) = (null, FirstPause);
        while (true)
        {
            try
            {
                welcomed = false;
                Call(heading, cancel);
                return;
            }
            catch (LinkLostException lost) when (welcomed)
            {
                Log.Warning("Lost the computation point: {Cause}. The radio is silent until it is back.", lost.Message);
                (told, pause) = (null, FirstPause);
            }
            catch (LinkLostException lost)
            {
                if (lost.Message != told)
                {
                    Log.Information("Waiting for the computation point at {Address}: {Cause}.{Hint}", $"{address}",
                        lost.Message, Hint(lost));
                }
                (told, pause) = (lost.Message, 2 * pause < LongestPause ? 2 * pause : LongestPause);
            }
            cancel.WaitHandle.WaitOne(pause);
            cancel.ThrowIfCancellationRequested();
        }
    }

    // Something took the connection and then would not speak plain HTTP/2.
    private string Hint(LinkLostException lost) =>
        !address.UsesTls && (lost.InnerException as RpcException)?.Status.DebugException is HttpRequestException
        {
            HttpRequestError: not (HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError),
        }
            ? " If it uses TLS, start the address with https://."
            : "";

    private void Call(string heading, CancellationToken cancel)
    {
        using var call = new ControlCall(address);
        var join = new Join
        {
            ProtocolVersion = ControlProtocol.Version,
            Name = ends.Name ?? "",
            Heading = heading,
            FormerNumber = number,
            Antennas = ends.Antennas,
            Instance = instance,
            WantsResults = ends.Results is not null,
        };
        call.Send(new FromNode { Join = join }, cancel);
        Welcome welcome = call.Receive(cancel).Welcome ?? throw OutOfTurn();
        welcomed = true;
        try
        {
            TakePart(call, welcome, cancel);
        }
        catch (Exception error) when (error is not LinkLostException)
        {
            call.Leave(error switch
            {
                OperationCanceledException => Leave.Types.Cause.Stopped,
                InputException => Leave.Types.Cause.BadInput,
                _ => Leave.Types.Cause.Failed,
            });
            throw;
        }
    }

    private void TakePart(ControlCall call, Welcome welcome, CancellationToken cancel)
    {
        var link = LinkPlan.Parse(welcome.LinkPlan, $"the computation point at {address}");
        link = address.Token?.Unlock(link) ?? link;
        if (welcome.Number < 1 || welcome.Number > link.Nodes || link.TransmitAntennas != ends.Antennas)
            throw OutOfTurn();
        if (ends.Results is not null && !welcome.SendsResults)
            throw new InputException($"the computation point at {address} is too old to send results. Upgrade it.");
        number = welcome.Number;
        ends.Results?.Begin(link.Code.Columns);
        ReadingQueue readings = feed.Open(link);
        JitWarmUp.WarmUp(link);
        if (welcome.RealTime)
            JitWarmUp.WarmUpFrames(link);

        using IRadio radio = ends.OpenRadio(RadioRole.Node(number - 1));
        var node = new SensorNode(link, number - 1, radio, readings, welcome.RealTime);
        var tuned = new Tuned { SampleRateHz = radio.SampleRateHz, FrequencyHz = radio.FrequencyHz };
        if (welcome.RealTime)
            GcSchedule.Settle();
        using var listener = new RadioListener(node, welcome.RealTime, cancel);
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(listener.Ended, feed.Failed);
        try
        {
            call.Send(new FromNode { Tuned = tuned }, failed.Token);

            // A node that is tuned otherwise is about to be refused, and told why.
            if (ControlProtocol.IsTunedTo(link.SampleRateHz, radio.SampleRateHz)
                && ControlProtocol.IsTunedTo(link.FrequencyHz, radio.FrequencyHz))
            {
                Log.Information(
                    "Joined {Address} as {Name}, node {Number} of {Nodes}.", $"{address}",
                    Spelling.OneLine(welcome.Name, 40), number, link.Nodes);
            }
            using var announcer =
                new Announcer(call, readings, feed.IsLive && welcome.TakesAnnouncements, failed.Token);
            AnswerGrants(call, announcer, node, listener, failed.Token);
        }
        catch (OperationCanceledException)
        {
            listener.ThrowIfFailed();
            feed.ThrowIfFailed();
            throw;
        }
    }

    private void AnswerGrants(
        ControlCall call, Announcer announcer, SensorNode node, RadioListener listener, CancellationToken cancel)
    {
        NodeHealth health = default;
        ToNode message;
        for (bool first = true; (message = call.Receive(cancel)).Finish is null; ends.Results?.ThrowIfFailed())
        {
            if (message.HasResults)
            {
                ends.Results?.Take(message.Results.ToByteArray());
                continue;
            }
            Grant grant = Wire.Decode(message.Order ?? throw OutOfTurn());
            if (first)
                ends.Results?.Join(grant.AcknowledgedRows ?? grant.FirstRow);
            first = false;
            feed.Prepare(grant.AcknowledgedRows ?? grant.FirstRow, grant.RowsWanted);
            StatusReport report = node.Accept(grant) with { RadioStarting = !listener.Receiving };
            if (report.Ready)
                listener.ExpectBeacon();
            health = report.Health ?? health;
            announcer.Answer(grant, report);
        }
        ends.Results?.End(message.Finish.Rows);
        Log.Information("The job is done. {Health}", $"{health}");
    }

    private RunException OutOfTurn() =>
        new($"the messages from {address} are not those of this protocol. Run the same release on every host.");
}
