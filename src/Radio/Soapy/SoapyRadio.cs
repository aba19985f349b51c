using Serilog;
using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>A USRP, a LimeSDR, a bladeRF or the virtual device, here or behind SoapyRemote.</summary>
internal sealed class SoapyRadio : IRadio
{
    private readonly Stack<IDisposable> opened = [];
    private readonly bool isLime;
    private readonly Port[] txPorts;
    private readonly SoapyReceiver receiver;
    private readonly SoapyTransmitter? transmitter;
    private readonly SoapyAgc? agc;
    private int gapsAtLastStatus;
    private int gapsReported;

    /// <param name="transmits">If not, the transmitter is left untouched.</param>
    public SoapyRadio(RadioProfile profile, RadioRole role, bool transmits)
    {
        DeviceArguments arguments = DeviceSetup.Arguments(profile, role);
        (Channels, isLime) = (profile.Channels, arguments.IsLime);
        txPorts = transmits ? [.. profile.TxPorts.Select(channel => new Port(Direction.Tx, channel))] : [];
        Ports = [.. profile.RxPorts.Select(channel => new Port(Direction.Rx, channel)), .. txPorts];
        Device = Keep(new SoapyDevice(arguments));
        try
        {
            var first = new Port(Direction.Rx, 0);
            FrequencyHz = profile.FrequencyHz ?? Device.FrequencyHz(first);
            SampleRateHz = profile.SampleRateHz
                ?? (arguments.IsSimulated ? Device.SampleRateHz(first) : RadioProfile.DefaultSampleRateHz);
            var setup = new DeviceSetup(Device, profile);
            setup.SetReferences();
            foreach (Port port in Ports)
                setup.SetChannel(port, FrequencyHz, SampleRateHz);

            string streamArguments = setup.StreamArguments;
            SoapyStream rx = Keep(new SoapyStream(Device, Direction.Rx, profile.RxPorts, streamArguments));
            SoapyStream? tx =
                transmits ? Keep(new SoapyStream(Device, Direction.Tx, profile.TxPorts, streamArguments)) : null;
            setup.Finish(Ports, FrequencyHz);
            DroopAdvice = setup.DroopAdvice(SampleRateHz);
            if (transmits && DroopAdvice is not null)
                Log.Warning("{Advice:l}", DroopAdvice);

            Precompiler.Prepare(
                typeof(SoapyRadio), typeof(SoapyReceiver), typeof(SoapyTransmitter), typeof(SoapyStream),
                typeof(SoapyApi), typeof(SampleClock), typeof(BurstQueue), typeof(QueuedBurst), typeof(RadioFaults),
                typeof(BurstConditioner), typeof(LimeKeepAlive), typeof(TransmitStatus));
            var clock = new SampleClock(SampleRateHz);
            if (tx is not null)
            {
                bool restartsPhase = arguments.Kind == DriverKind.Uhd;
                var conditioner = new BurstConditioner(
                    [.. txPorts.Select(port => restartsPhase ? Device.MixerHz(port) / SampleRateHz : 0)],
                    (int)Math.Round(profile.TxSettlingSeconds * SampleRateHz),
                    tx.FullScaleShare);
                transmitter = Keep(new SoapyTransmitter(tx, clock, conditioner, arguments.Kind));
            }
            agc = profile.UsesAgc ? new SoapyAgc(Device, [.. Ports.Take(Channels)], clock) : null;
            receiver = new SoapyReceiver(Device, rx, arguments, clock);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public SoapyDevice Device { get; }

    public IReadOnlyList<Port> Ports { get; }

    public int Channels { get; }

    public double SampleRateHz { get; }

    public double FrequencyHz { get; }

    /// <inheritdoc cref="DeviceSetup.DroopAdvice"/>
    public string? DroopAdvice { get; }

    /// <inheritdoc cref="SoapyReceiver.Newest"/>
    public long? Newest => receiver.Newest;

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        Received read = receiver.Read(destination, offset, count, timeout);
        if (read.Count > 0)
            agc?.Detector.Add(destination, offset, read);
        return read;
    }

    public bool AdjustGain(long startSample, int count)
    {
        ObjectDisposedException.ThrowIf(opened.Count == 0, this);
        return Newest is { } present && agc?.Adjust(startSample, count, present) == true;
    }

    public void SkipTo(long sample) => receiver.SkipTo(sample);

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        ObjectDisposedException.ThrowIf(opened.Count == 0, this);
        if (transmitter is null)
            throw new InvalidOperationException("The radio was opened only to listen.");
        ReadStatus();
        transmitter.Send(burst, count, startSample, Newest);
    }

    public RadioFaults TakeFaults()
    {
        ObjectDisposedException.ThrowIf(opened.Count == 0, this);
        ReadStatus();
        RadioFaults faults = (transmitter?.TakeFaults() ?? default) with { Overflows = receiver.Gaps - gapsReported };
        gapsReported = receiver.Gaps;
        return faults;
    }

    public void Dispose()
    {
        if (opened.Count > 0)
            Silence();
        while (opened.TryPop(out IDisposable? part))
            part.Dispose();
    }

    private T Keep<T>(T part)
        where T : IDisposable
    {
        opened.Push(part);
        return part;
    }

    // A LimeSDR reports lost receive packets as it does late bursts.
    private void ReadStatus()
    {
        transmitter?.ReadStatus(trustLateReports: !isLime || receiver.Gaps == gapsAtLastStatus);
        gapsAtLastStatus = receiver.Gaps;
    }

    // A burst that is already in the device cannot be recalled, and an idle transmitter still leaks its carrier.
    private void Silence()
    {
        foreach (Port port in txPorts)
        {
            try
            {
                Device.SetGain(port, Device.GainRangeDb(port).Least);
                if (Device.Antennas(port).Contains("NONE"))
                    Device.SetAntenna(port, "NONE");
            }
            catch (RunException error)
            {
                Log.Debug("While silencing the radio: {Reason:l}", error.Message);
            }
        }
    }
}
