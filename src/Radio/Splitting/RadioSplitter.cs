namespace VecComp.Radio.Splitting;

/// <summary>
/// Makes several radios of one, each with an equal share of its channels and a thread of its own. The device is open
/// while any part is.
/// </summary>
internal sealed class RadioSplitter(Func<IRadio> openDevice, int parts)
{
    private readonly Lock gate = new();
    private SharedDevice? shared;
    private int openParts;

    /// <param name="part">Counted from 0, in the order of the channels.</param>
    public IRadio Open(int part)
    {
        lock (gate)
        {
            if (shared is null)
            {
                Precompiler.Prepare(typeof(Part), typeof(SharedDevice), typeof(BurstMerger), typeof(BurstQueue));
                shared = new SharedDevice(openDevice(), parts);
            }
            openParts++;
            shared.Join(part);
            return new Part(this, shared, part, shared.Radio.Channels / parts);
        }
    }

    private void Close(int part)
    {
        lock (gate)
        {
            shared!.Leave(part);
            if (--openParts > 0)
                return;
            shared.Radio.Dispose();
            shared = null;
        }
    }

    private sealed class Part(RadioSplitter splitter, SharedDevice shared, int index, int channels) : IRadio
    {
        private bool closed;

        public int Channels => channels;

        public double SampleRateHz => shared.Radio.SampleRateHz;

        public double FrequencyHz => shared.Radio.FrequencyHz;

        private SharedDevice Device => closed ? throw new ObjectDisposedException(nameof(Part)) : shared;

        public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout) =>
            Device.Read(index, destination, offset, count, timeout);

        public void SkipTo(long sample) => Device.SkipTo(index, sample);

        public void Transmit(SampleBlock burst, int count, long startSample) =>
            Device.Transmit(index, burst, count, startSample);

        public RadioFaults TakeFaults() => Device.TakeFaults(index);

        public bool AdjustGain(long startSample, int count) => Device.AdjustGain(index, startSample, count);

        public void Dispose()
        {
            if (!closed)
                splitter.Close(index);
            closed = true;
        }
    }
}
