namespace VecComp.Link.Mac;

/// <summary>
/// Resource elements that a run has used, repeated frames included. One is a subcarrier in an OFDM symbol.
/// </summary>
internal sealed record Airtime(long Data, long Pilots, long Soundings, long Ranging, long Beacons)
{
    public static Airtime None { get; } = new(0, 0, 0, 0, 0);

    /// <summary>
    /// Of control over the air: downlink blocks, and control rounds with their beacons and empty slots.
    /// </summary>
    public long Control { get; init; }

    /// <summary>Of results sent back over the air, with their beacons. They are not in the total.</summary>
    public long Results { get; init; }

    public long Total => Data + Pilots + Soundings + Ranging + Beacons + Control;

    public Airtime PlusSymbols(
        int data = 0, int pilots = 0, int soundings = 0, int ranging = 0, long beacons = 0, int control = 0,
        int results = 0) => new(
        Data + (data * Ofdm.Subcarriers),
        Pilots + (pilots * Ofdm.Subcarriers),
        Soundings + (soundings * Ofdm.Subcarriers),
        Ranging + (ranging * Ofdm.Subcarriers),
        Beacons + (beacons * Ofdm.Subcarriers))
        {
            Control = Control + (control * Ofdm.Subcarriers),
            Results = Results + (results * Ofdm.Subcarriers),
        };
}
