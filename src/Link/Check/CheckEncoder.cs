namespace VecComp.Link.Check;

/// <summary>A node's part in the check: from its rows' levels to the digits of each block's check.</summary>
internal sealed class CheckEncoder(LinkPlan link, int node)
{
    private const ulong Unknown = ulong.MaxValue;

    private readonly Codebook code = (Codebook)link.Code;
    private readonly CheckKeys keys = new(link.Check!, ((Codebook)link.Code).Dimensions);
    private readonly ulong modulus = link.Check!.Modulus;
    private readonly ulong[] byLevel = new ulong[link.Code.Quantiser.Levels];
    private int[] digits = [];

    /// <summary>Block by block, lowest digit first. Valid until the next call.</summary>
    public ReadOnlySpan<int> Encode(long round, long firstRow, FramePlan frame, ReadOnlySpan<int> levels)
    {
        keys.Begin(round, firstRow, frame);
        Array.Fill(byLevel, Unknown);
        if (digits.Length < frame.Checks.Rows)
            digits = new int[frame.Checks.Rows];
        ReadOnlySpan<ulong> pads = keys.Pads(node, 1, frame.Blocks);
        ulong radix = (ulong)code.CheckCode!.Radix;
        for (int block = 0; block < frame.Blocks; block++)
        {
            UInt128 sum = pads[block];
            ReadOnlySpan<int> own = levels[frame.RowsOf(block)];
            for (int place = 0; place < own.Length; place++)
                sum += Math.BigMul(keys.Factors[place], Weigh(own[place]));
            ulong check = (ulong)(sum % modulus);
            foreach (ref int digit in digits.AsSpan(frame.DigitsOf(block)))
                (check, digit) = (check / radix, (int)(check % radix));
        }
        return digits.AsSpan(0, frame.Checks.Rows);
    }

    private ulong Weigh(int level)
    {
        if (level == Quantiser.Missing)
            return 0;
        if (byLevel[level] == Unknown)
            byLevel[level] = (ulong)(code.Weigh(node, level, keys.Weights) % modulus);
        return byLevel[level];
    }
}
