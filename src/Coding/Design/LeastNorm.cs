using System.Numerics.Tensors;

namespace VecComp.Coding.Design;

/// <summary>
/// The shortest vector x with aᵀx ≥ 1 for each of a growing set of rows a, by Lawson and Hanson's active-set method on
/// the dual: x = Σ λ·a with λ ≥ 0, over the rows that bind.
/// </summary>
internal sealed class LeastNorm(int size)
{
    public const double Tolerance = 1e-5;

    // Ridge regularisation: keeps the active rows' Gram matrix definite when they are dependent.
    private const double Ridge = 1e-13;

    private readonly List<double[]> rows = [], binding = [];
    private readonly List<double> multipliers = [];

    public double[] Solution { get; } = new double[size];

    /// <summary>Operations so far, as <see cref="PairSearch.Work"/> counts them.</summary>
    public long Work { get; private set; }

    public void Add(double[] row) => rows.Add(row);

    /// <summary>Goes on from the last solution. False if rounding error keeps it from finishing.</summary>
    public bool Solve()
    {
        for (int round = 0; round < 20 + (6 * size); round++)
        {
            (double[]? worst, double least) = (null, 1 - Tolerance);
            foreach (double[] row in rows)
            {
                if (TensorPrimitives.Dot<double>(row, Solution) is var reach && reach < least)
                    (worst, least) = (row, reach);
            }
            Work += rows.Count * (4L + (size / 4));
            if (worst is null)
                return true;
            if (binding.Contains(worst))
                return false;
            binding.Add(worst);
            multipliers.Add(0);
            while (!Advance())
                Work += size;

            Array.Clear(Solution);
            for (int index = 0; index < binding.Count; index++)
                TensorPrimitives.MultiplyAdd(binding[index], multipliers[index], Solution, Solution);
        }
        return false;
    }

    // Moves λ towards meeting every binding row exactly. If one reaches zero on the way, drops its row and stops.
    private bool Advance()
    {
        int count = binding.Count, blocking = -1;
        double[] gram = new double[count * count], aim = new double[count];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[(i * count) + j] = TensorPrimitives.Dot<double>(binding[i], binding[j]) * (i == j ? 1 + Ridge : 1);
        }
        Array.Fill(aim, 1);
        Cholesky.Factor(gram, count);
        Cholesky.Solve(gram, aim);
        Work += 100 + ((long)count * count * (60 + size + count) / 8);

        double share = 1;
        for (int i = 0; i < count; i++)
        {
            if (aim[i] < 0 && multipliers[i] / (multipliers[i] - aim[i]) is var reach && reach < share)
                (share, blocking) = (reach, i);
        }
        for (int i = 0; i < count; i++)
            multipliers[i] += share * (aim[i] - multipliers[i]);
        if (blocking >= 0)
        {
            binding.RemoveAt(blocking);
            multipliers.RemoveAt(blocking);
        }
        return blocking < 0;
    }
}
