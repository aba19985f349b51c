using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VecComp.Coding.Lattice;

namespace VecComp.Link.Check;

/// <summary>What the check made of a frame.</summary>
/// <param name="Mended">Blocks that passed only with some decisions changed.</param>
/// <param name="ExpectedErrors">Wrong rows that the noise accounts for, before mending.</param>
internal readonly record struct CheckOutcome(int Blocks, int Failed, int Mended, double ExpectedErrors);

/// <summary>
/// The computation point's part in the check. A block's syndrome is what its decided sums and the pads of the nodes
/// that were heard make of the check, less the check that came. Its rows are ok only if that is zero, or is mended.
/// </summary>
internal sealed class BlockChecker(LinkPlan link)
{
    /// <summary>With more errors to be expected in a block, a search would only waste time.</summary>
    private const float HopelessErrors = 8;

    /// <summary>A row that is surer than this has no rival worth listing.</summary>
    private const float LeastDoubt = 1e-7f;

    private readonly ulong modulus = link.Check!.Modulus;
    private readonly CheckKeys keys = new(link.Check, ((Codebook)link.Code).Dimensions);
    private readonly SyndromeSearch search = new(link.Check.Modulus, link.Check.MostCandidates);
    private readonly ulong[] digitWeights = link.Code.CheckCode!.Weights;
    private readonly ulong[] places = NegatedPlaces(link.Check, link.Code.CheckCode.Radix);
    private readonly RivalList rivals = new();
    private readonly List<Guess> guesses = [];

    /// <summary>Marks the rows, and mends their values.</summary>
    /// <param name="data">Like <paramref name="checks"/>, it has decided the frame and assessed its rows.</param>
    public CheckOutcome Verify(
        DataRound round, FramePlan frame, ReadOnlySpan<bool> heard, RowDecoder data, RowDecoder checks)
    {
        keys.Begin(round.Number, round.FirstRow, frame);
        data.Sums.Weigh(keys.Weights, frame.Layout.Rows);
        checks.Sums.Weigh(digitWeights, frame.Checks.Rows);
        ReadOnlySpan<ulong> pads = keys.Pads(0, heard.Length, frame.Blocks);
        var outcome = new CheckOutcome(frame.Blocks, 0, 0, 0);
        for (int block = 0, apart = CheckKeys.PadsPerNode(frame.Blocks); block < frame.Blocks; block++)
        {
            var rows = new Part(data, frame.RowsOf(block), keys.Weights, keys.Factors);
            var digits = new Part(checks, frame.DigitsOf(block), digitWeights, places);
            UInt128 sum = Sum(rows) + Sum(digits);
            for (int node = 0; node < heard.Length; node++)
                sum += heard[node] ? pads[(node * apart) + block] : 0;
            ulong syndrome = (ulong)(sum % modulus);

            float expected = TensorPrimitives.Sum(rows.Doubts);
            bool mended = syndrome != 0 && expected < HopelessErrors && Mend(syndrome, rows, digits);
            bool passed = syndrome == 0 || mended;
            rows.Doubts.Fill(passed ? 0 : 1);
            data.Rows.IsChecked.AsSpan(rows.Rows).Fill(passed);
            outcome = new CheckOutcome(
                frame.Blocks, outcome.Failed + (passed ? 0 : 1), outcome.Mended + (mended ? 1 : 0),
                outcome.ExpectedErrors + expected);
        }
        if (outcome.Mended > 0)
            data.ReadAgain();
        return outcome;
    }

    /// <summary>−radixⁱ mod P.</summary>
    private static ulong[] NegatedPlaces(CheckPlan plan, int radix)
    {
        ulong[] places = new ulong[plan.DigitsIn(radix)];
        for (ulong index = 0, place = 1; index < (ulong)places.Length; index++, place *= (ulong)radix)
            places[index] = plan.Modulus - place;
        return places;
    }

    [MethodImpl(Lanes.Hot)]
    private UInt128 Sum(Part part)
    {
        ReadOnlySpan<long> low = part.Decoder.Sums.Low[part.Rows], high = part.Decoder.Sums.High[part.Rows];
        ReadOnlySpan<ulong> factors = part.Factors[..low.Length];
        UInt128 ofLow = 0, ofHigh = 0;
        for (int place = 0; place < low.Length; place++)
        {
            ofLow += Math.BigMul(factors[place], (ulong)low[place]);
            ofHigh += Math.BigMul(factors[place], (ulong)high[place]);
        }
        return ofLow + ((ofHigh % modulus) << DecidedSums.HalfBits);
    }

    private bool Mend(ulong syndrome, Part rows, Part digits)
    {
        rivals.Clear();
        guesses.Clear();
        ListGuesses(digits);
        int ofDigits = guesses.Count;
        ListGuesses(rows);

        // The check's own digits are of no use once it has passed.
        List<int> chosen = search.Find(syndrome, CollectionsMarshal.AsSpan(guesses));
        Apply(chosen, ofDigits, rows.Decoder.Sums, +1);
        bool possible = chosen.Count > 0;
        foreach (int tag in chosen)
            possible &= tag < ofDigits || rows.Decoder.Sums.IsPossible(rivals.All[tag].Row);
        if (!possible)
            Apply(chosen, ofDigits, rows.Decoder.Sums, -1);
        return possible;
    }

    private void ListGuesses(Part part)
    {
        int first = part.Rows.Start.Value;
        for (int place = 0; place < part.Doubts.Length; place++)
        {
            if (part.Doubts[place] > LeastDoubt)
                part.Decoder.ListRivals(first + place, rivals);
        }
        foreach (Rival rival in rivals.All[guesses.Count..])
        {
            Int128 weighed = 0;
            foreach (Move move in rivals.MovesOf(rival))
                weighed += move.By * (Int128)part.Weights[move.Dimension];
            ulong reduced = (ulong)((weighed % modulus) + modulus);
            ulong effect = (ulong)(Math.BigMul(part.Factors[rival.Row - first], reduced) % modulus);
            guesses.Add(new Guess(rival.Cost, effect, guesses.Count));
        }
    }

    private void Apply(List<int> chosen, int firstTag, DecidedSums sums, int sign)
    {
        foreach (int tag in chosen)
        {
            if (tag >= firstTag)
                sums.Apply(rivals.All[tag].Row, rivals.MovesOf(rivals.All[tag]), sign);
        }
    }

    /// <summary>A block's rows, or its check's digits. Each adds Σ factor · weight · sum to the syndrome.</summary>
    private readonly ref struct Part(
        RowDecoder decoder, Range rows, ReadOnlySpan<ulong> weights, ReadOnlySpan<ulong> factors)
    {
        public RowDecoder Decoder => decoder;

        public Range Rows => rows;

        public ReadOnlySpan<ulong> Weights { get; } = weights;

        public ReadOnlySpan<ulong> Factors { get; } = factors;

        public Span<float> Doubts => decoder.Rows.ErrorProbability.AsSpan(rows);
    }
}
