using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Coding.Design;

/// <summary>
/// Solves the searches' normal equations in place. They are small and solved many thousands of times, where a general
/// library spends longer allocating than computing; and near an optimum they are singular to rounding error.
/// </summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle of a row-major positive definite matrix with its factor.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Factor(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            Span<double> row = matrix.Slice(i * size, size);
            for (int j = 0; j < i; j++)
            {
                row[j] = (row[j] - TensorPrimitives.Dot<double>(row[..j], matrix.Slice(j * size, j)))
                    / matrix[(j * size) + j];
            }

            // A pivot lost to rounding is made huge, which holds its unknown at zero.
            double pivot = row[i] - TensorPrimitives.SumOfSquares<double>(row[..i]);
            row[i] = pivot > 1e-15 * row[i] ? Math.Sqrt(pivot) : 1e100;
        }
    }

    [MethodImpl(Lanes.Hot)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
        {
            vector[i] = (vector[i] - TensorPrimitives.Dot<double>(factor.Slice(i * size, i), vector[..i]))
                / factor[(i * size) + i];
        }
        for (int i = size - 1; i >= 0; i--)
        {
            vector[i] /= factor[(i * size) + i];
            for (int j = 0; j < i; j++)
                vector[j] -= factor[(i * size) + j] * vector[i];
        }
    }
}
