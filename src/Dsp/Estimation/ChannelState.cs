namespace VecComp.Dsp.Estimation;

/// <summary>CSI: every node's channel at one instant, with each receive antenna scaled to unit noise.</summary>
internal sealed class ChannelState(int nodes, int transmitAntennas, int receiveAntennas)
{
    private readonly ComplexPlanes gains = new(nodes * transmitAntennas * receiveAntennas, Ofdm.Subcarriers);

    public int Nodes => nodes;

    public int TransmitAntennas => transmitAntennas;

    public int ReceiveAntennas => receiveAntennas;

    /// <summary>What each antenna's subcarriers are multiplied by to give them unit noise.</summary>
    public float[] AntennaScale { get; } = new float[receiveAntennas];

    /// <summary>Per subcarrier: noise plus channel estimation error, when all nodes send.</summary>
    public float[] Disturbance { get; } = new float[Ofdm.Subcarriers];

    /// <summary>
    /// The summed error variance of the nodes' overall gains. These errors are the same on every antenna and
    /// subcarrier, so no combiner averages them out.
    /// </summary>
    public double GainError { get; set; }

    /// <summary>Which nodes were detected. The others' channels are zero.</summary>
    public bool[] Present { get; } = new bool[nodes];

    /// <summary>The mean power of a channel of the nodes present: the paper's large-scale gain.</summary>
    public double MeanPower { get; set; }

    public ComplexSpan this[int node, int transmitAntenna, int receiveAntenna] =>
        gains[(((node * transmitAntennas) + transmitAntenna) * receiveAntennas) + receiveAntenna];

    /// <summary>All of one node's channels, one after another.</summary>
    public ComplexSpan Of(int node)
    {
        int length = transmitAntennas * receiveAntennas * gains.Stride;
        return gains.All.Slice(node * length, length);
    }
}
