using MathNet.Numerics;

namespace VecComp.Link.Planning;

/// <summary>
/// The airtime of not computing over the air: every node sends its level as uncoded QAM, several at a time, to a
/// zero-forcing receiver in Rayleigh fading. The baseline gets the benefit of each doubt: perfect channel knowledge and
/// front ends, bits packed across rows, and all of the diversity that its transmit antennas could give.
/// </summary>
/// <param name="Users">Nodes sending at once.</param>
/// <param name="ResourceElements">With beacons, one sounding, and pilots around every 64 symbols.</param>
/// <param name="MeetsError">False if even BPSK from one node at a time has more errors than were asked for.</param>
internal sealed record DigitalBaseline(
    int Users, int QamOrder, double RowErrorRate, long ResourceElements, bool MeetsError)
{
    private const int DataSymbols = 64;

    /// <param name="rowErrorRate">The share of rows in which some node's level may be wrong.</param>
    public static DigitalBaseline For(
        int nodes, int transmitAntennas, int receiveAntennas, int levels, double snr, long rows, double rowErrorRate)
    {
        double bitsPerRow = nodes * Math.Log2(levels);
        List<DigitalBaseline> choices = [];
        for (int users = 1; users <= Math.Min(nodes, receiveAntennas); users++)
        {
            foreach (int bits in (int[])[1, 2, 4, 6, 8, 10, 12])
            {
                double symbolErrors = SymbolErrorRate(1 << bits, snr, (receiveAntennas - users + 1) * transmitAntennas);
                double errors = 1 - Math.Pow(1 - symbolErrors, bitsPerRow / bits);
                long data = (long)Math.Ceiling(rows * bitsPerRow / (bits * users * Ofdm.Subcarriers));
                long frames = (data + DataSymbols - 1) / DataSymbols;
                int pilots = PilotPlan.Blocks * new PilotPlan(0, users, 1).SymbolsPerBlock;
                int sounding =
                    Beacon.Symbols + (PilotPlan.Blocks * new PilotPlan(0, nodes, transmitAntennas).SymbolsPerBlock);
                long symbols = data + (frames * (pilots + Beacon.Symbols)) + sounding;
                choices.Add(
                    new DigitalBaseline(users, 1 << bits, errors, symbols * Ofdm.Subcarriers, errors <= rowErrorRate));
            }
        }
        return choices.Where(choice => choice.MeetsError).MinBy(choice => choice.ResourceElements) ?? choices[0];
    }

    /// <summary>
    /// Of BPSK or square QAM whose SNR is <paramref name="snr"/> times a sum of <paramref name="diversity"/> unit
    /// exponentials. Craig's form of the Q function turns the average over fading into an integral over an angle.
    /// </summary>
    public static double SymbolErrorRate(int order, double snr, int diversity)
    {
        double gain = snr * (order == 2 ? 1 : 1.5 / (order - 1));
        double Tail(double upTo) => Integrate.GaussLegendre(
            angle => Math.Pow(1 + (gain / Math.Pow(Math.Sin(angle), 2)), -diversity), 0, upTo, 64) / Math.PI;
        double inner = 1 - (1 / Math.Sqrt(order));
        return order == 2 ? Tail(Math.PI / 2) : 4 * inner * (Tail(Math.PI / 2) - (inner * Tail(Math.PI / 4)));
    }
}
