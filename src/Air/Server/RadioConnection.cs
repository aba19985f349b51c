using System.Text;
using Serilog;
using VecComp.Radio;
using VecComp.Radio.Loopback;

namespace VecComp.Air.Server;

/// <summary>Answers one radio's requests, from its greeting until it goes.</summary>
/// <param name="prefix">Goes before the name that the radio gives.</param>
internal sealed class RadioConnection(SharedWorld shared, AirWire wire, string prefix)
{
    private SampleBlock samples = new(0, 0);

    public void Serve()
    {
        AttachedRadio? radio = null;
        try
        {
            if ((radio = Admit()) is null)
                return;
            Log.Information("{Name:l} attached with {Channels} channels.", Shown(radio), radio.Station.Channels);
            Greet(radio.AskedSample, refusal: "");
            while (true)
                Answer(radio, wire.Receive<Request>());
        }
        catch (InvalidDataException error)
        {
            Log.Warning("Dropped a connection: {Reason:l}", error.Message);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            if (radio is not null)
                Log.Information("{Name:l} left.", Shown(radio));
        }
        finally
        {
            if (radio is not null)
                shared.Detach(radio);
        }
    }

    private static string Shown(AttachedRadio radio) => Spelling.OneLine(radio.Station.Name, 40);

    private AttachedRadio? Admit()
    {
        Hello hello = wire.Receive<Hello>();
        if (hello.Magic != AirProtocol.Magic)
            throw new InvalidDataException("it is not a radio.");
        var role = new RadioRole(prefix + wire.ReceiveText(hello.NameBytes), hello.IsNode != 0);
        if (hello.Version != AirProtocol.Version)
            return Refuse($"it speaks version {hello.Version}, the air {AirProtocol.Version}. Use one release.");
        if (hello.Channels is < 1 or > AirProtocol.MaximumChannels)
            return Refuse($"a radio has from 1 to {AirProtocol.MaximumChannels} channels, not {hello.Channels}.");
        if (shared.World.Refusal(role.Name, hello.Channels, role.IsNode) is { } refusal)
            return Refuse(refusal);

        // A restarted program's old connection may still be blocked in a read, so retry until that times out.
        for (int tenth = 0; tenth < 15 * AirProtocol.LongestWait.TotalSeconds; tenth++)
        {
            if (shared.Attach(role, hello.Channels, wire) is { } radio)
                return radio;
            Thread.Sleep(100);
        }
        return Refuse($"{Spelling.Quote(role.Name)} is already attached. Stop that one, or take another name.");
    }

    private AttachedRadio? Refuse(string reason)
    {
        Log.Warning("Refused a radio: {Reason:l}", reason);
        Greet(0, reason);
        return null;
    }

    private void Greet(long present, string refusal)
    {
        byte[] text = Encoding.UTF8.GetBytes(refusal);
        WorldSettings settings = shared.World.Settings;
        var welcome = new Welcome(
            AirProtocol.Magic, AirProtocol.Version, text.Length, World.LeadSamples, settings.SampleRateHz,
            settings.FrequencyHz, present);
        wire.Send(welcome, text);
    }

    private void Answer(AttachedRadio radio, Request request)
    {
        int channels = radio.Station.Channels;
        int most = request.Kind switch
        {
            RequestKind.Read => AirProtocol.MaximumReadSamples,
            RequestKind.Transmit => AirProtocol.MaximumBurstSamples / channels,
            _ => -1,
        };
        if (request.Count < 0 || request.Count > most || request.Sample > AirProtocol.LastSample)
            throw new InvalidDataException($"{Shown(radio)} sent {request}, which is beyond the protocol's limits.");
        if (samples.Channels != channels || samples.Capacity < request.Count)
            samples = new SampleBlock(channels, request.Count);

        if (request.Kind == RequestKind.Transmit)
        {
            wire.ReceiveSamples(samples, 0, request.Count);
            wire.Send(shared.Transmit(radio, samples, request.Count, request.Sample));
            return;
        }

        var timeout = TimeSpan.FromMicroseconds(
            Math.Clamp(request.TimeoutMicroseconds, 0, (long)AirProtocol.LongestWait.TotalMicroseconds));
        Reply reply = shared.Read(radio, samples, request.Count, request.Sample, timeout);
        wire.Send(reply, samples, (int)reply.Count);
    }
}
