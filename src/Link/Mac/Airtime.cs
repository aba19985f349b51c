namespace VecComp.Link.Mac;

/// <summary>
/// Resource elements that a run has used, repeated frames included. One is a subcarrier in an OFDM symbol.
/// </summary>
internal sealed record Airtime(long Data, long Pilots, long Soundings, long Ranging, long Beacons)
{
    public static Airtime None { get; } = new(0, 0, 0, 0, 0);

    public long Total => Data + Pilots + Soundings + Ranging + Beacons;

    public Airtime PlusSymbols(int data = 0, int pilots = 0, int soundings = 0, int ranging = 0, long beacons = 0) =>
        new(
            Data + (data * Ofdm.Subcarriers),
            Pilots + (pilots * Ofdm.Subcarriers),
            Soundings + (soundings * Ofdm.Subcarriers),
            Ranging + (ranging * Ofdm.Subcarriers),
            Beacons + (beacons * Ofdm.Subcarriers));
}
