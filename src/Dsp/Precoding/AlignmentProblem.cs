using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using VecComp.Dsp.Estimation;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// Min-max combiner design for zero-forcing precoders on one subcarrier. For a combiner U, node k precodes with the
/// pseudo-inverse of M = UᴴH_k, at a power cost of tr (MMᴴ)⁻¹. The weakest node limits the amplitude of all, so the
/// best U minimises the largest cost times ‖U‖². Matrices are column-major.
/// </summary>
internal sealed class AlignmentProblem(int nodes, int transmitAntennas, int receiveAntennas, int streams)
{
    private const int Iterations = 40;
    private const int LargeArray = 64;

    private readonly Complex[] effective = new Complex[streams * transmitAntennas];
    private readonly Complex[] inverse = new Complex[streams * streams];
    private readonly Complex[] precoder = new Complex[transmitAntennas * streams];
    private readonly Complex[] slopes = new Complex[nodes * receiveAntennas * streams];
    private readonly double[] costs = new double[nodes];

    /// <summary>[node][transmit antenna][receive antenna].</summary>
    public Complex[] Channels { get; } = new Complex[nodes * transmitAntennas * receiveAntennas];

    /// <summary>Takes the members' channels on one subcarrier.</summary>
    public void Load(ChannelState channels, IReadOnlyList<int> members, int subcarrier)
    {
        int index = 0;
        foreach (int node in members)
        {
            for (int pair = 0; pair < transmitAntennas * receiveAntennas; pair++)
                Channels[index++] = channels[node, pair / receiveAntennas, pair % receiveAntennas][subcarrier];
        }
    }

    /// <summary>The noise on a stream's sum, for unit noise per antenna and the weakest node at unit power.</summary>
    public double NoiseGain(ReadOnlySpan<Complex> combiner)
    {
        double worst = 0;
        for (int node = 0; node < nodes; node++)
            worst = Math.Max(worst, Precode(combiner, node, precoder));
        return worst * Energy(combiner) / streams;
    }

    /// <summary>The leading eigenvectors of Σ H_k H_kᴴ, each node's channel scaled to unit energy.</summary>
    public Complex[] LeadingDirections()
    {
        int size = transmitAntennas * receiveAntennas;
        double[] norms = [.. Enumerable.Range(0, nodes).Select(node =>
            Math.Sqrt(Energy(Channels.AsSpan(node * size, size))))];
        var all = Matrix<Complex>.Build.Dense(receiveAntennas, nodes * transmitAntennas, (to, column) =>
            Channels[(column * receiveAntennas) + to] / norms[column / transmitAntennas]);
        Matrix<Complex> Leading(Matrix<Complex> gram) =>
            gram.Evd(Symmetricity.Hermitian).EigenVectors.SubMatrix(0, gram.RowCount, gram.RowCount - streams, streams);

        // The work is the cube of the size. If v is an eigenvector of AᴴA, then Av is one of AAᴴ.
        Matrix<Complex> vectors = receiveAntennas > Math.Max(LargeArray, all.ColumnCount)
            ? (all * Leading(all.ConjugateTransposeThisAndMultiply(all))).NormalizeColumns(2)
            : Leading(all.ConjugateTransposeAndMultiply(all));
        return vectors.ToColumnMajorArray();
    }

    /// <summary>Minimises the p-norm of the costs, a smooth approximation of their maximum, by L-BFGS.</summary>
    public Complex[] Improve(Complex[] start, double normOrder)
    {
        Complex[] best = start;
        double lowest = double.PositiveInfinity;
        IObjectiveFunction objective = ObjectiveFunction.Gradient(point =>
        {
            Complex[] combiner = [.. start.Select((_, i) => new Complex(point[2 * i], point[(2 * i) + 1]))];
            double[] gradient = new double[point.Count];
            double value = Evaluate(combiner, normOrder, gradient);
            if (value < lowest)
                (best, lowest) = (combiner, value);
            return (value, MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(gradient));
        });

        double length = Math.Sqrt(Energy(start));
        double[] initial = [.. start.SelectMany(z => new[] { z.Real / length, z.Imaginary / length })];
        try
        {
            new LimitedMemoryBfgsMinimizer(1e-2, 1e-4, 1e-3, 6, Iterations)
                .FindMinimum(objective, MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(initial));
        }
        catch (Exception stopped) when (stopped is OptimizationException or ArithmeticException)
        {
            // The best point so far is all that is wanted, however the search ended.
        }
        return best;
    }

    /// <summary>Writes the zero-forcing precoder Mᴴ(MMᴴ)⁻¹, transmit antennas × streams; returns its power.</summary>
    public double Precode(ReadOnlySpan<Complex> combiner, int node, Span<Complex> destination)
    {
        ReadOnlySpan<Complex> channel = Channels.AsSpan(node * transmitAntennas * receiveAntennas);
        for (int s = 0; s < streams; s++)
        {
            for (int from = 0; from < transmitAntennas; from++)
            {
                Complex sum = 0;
                for (int to = 0; to < receiveAntennas; to++)
                {
                    sum += Complex.Conjugate(channel[(from * receiveAntennas) + to])
                        * combiner[(s * receiveAntennas) + to];
                }

                effective[(s * transmitAntennas) + from] = sum;
            }
        }

        for (int i = 0; i < inverse.Length; i++)
        {
            inverse[i] = i % streams == i / streams ? 1e-30 : 0;
            for (int from = 0; from < transmitAntennas; from++)
            {
                inverse[i] += Complex.Conjugate(effective[(i % streams * transmitAntennas) + from])
                    * effective[(i / streams * transmitAntennas) + from];
            }
        }
        Invert(inverse);
        Multiply(effective, transmitAntennas, inverse, streams, destination);
        return Energy(destination[..effective.Length]);
    }

    /// <summary>log(‖U‖² · (Σ cost^p)^(1/p)) and its gradient. A cost's gradient in conj(U) is −H·Mᴴ(MMᴴ)⁻².</summary>
    private double Evaluate(Complex[] combiner, double normOrder, Span<double> gradient)
    {
        int size = transmitAntennas * receiveAntennas;
        for (int node = 0; node < nodes; node++)
        {
            costs[node] = Precode(combiner, node, precoder);
            Multiply(precoder, transmitAntennas, inverse, streams, effective);
            Multiply(Channels.AsSpan(node * size, size), receiveAntennas, effective, transmitAntennas,
                slopes.AsSpan(node * combiner.Length));
        }

        double worst = costs.Max(), total = 0, energy = Energy(combiner);
        foreach (ref double cost in costs.AsSpan())
        {
            double share = Math.Pow(cost / worst, normOrder);
            total += share;
            cost = share / cost;
        }
        for (int i = 0; i < combiner.Length; i++)
        {
            Complex slope = combiner[i] / energy;
            for (int node = 0; node < nodes; node++)
                slope -= costs[node] / total * slopes[(node * combiner.Length) + i];
            (gradient[2 * i], gradient[(2 * i) + 1]) = (2 * slope.Real, 2 * slope.Imaginary);
        }
        return Math.Log(worst * energy) + (Math.Log(total) / normOrder);
    }

    /// <summary>Gauss-Jordan in place. A positive definite matrix needs no pivoting.</summary>
    private void Invert(Span<Complex> matrix)
    {
        for (int k = 0; k < streams; k++)
        {
            double reciprocal = 1 / matrix[(k * streams) + k].Real;
            matrix[(k * streams) + k] = 1;
            for (int j = 0; j < streams; j++)
                matrix[(j * streams) + k] *= reciprocal;
            for (int i = 0; i < streams; i++)
            {
                if (i == k)
                    continue;
                Complex multiple = matrix[(k * streams) + i];
                matrix[(k * streams) + i] = 0;
                for (int j = 0; j < streams; j++)
                    matrix[(j * streams) + i] -= multiple * matrix[(j * streams) + k];
            }
        }
    }

    /// <summary>(height × inner) times (inner × streams).</summary>
    private void Multiply(
        ReadOnlySpan<Complex> left, int height, ReadOnlySpan<Complex> right, int inner, Span<Complex> product)
    {
        for (int s = 0; s < streams; s++)
        {
            for (int row = 0; row < height; row++)
            {
                Complex sum = 0;
                for (int k = 0; k < inner; k++)
                    sum += left[(k * height) + row] * right[(s * inner) + k];
                product[(s * height) + row] = sum;
            }
        }
    }

    private static double Energy(ReadOnlySpan<Complex> values)
    {
        double sum = 0;
        foreach (Complex value in values)
            sum += value.Power();
        return sum;
    }
}
