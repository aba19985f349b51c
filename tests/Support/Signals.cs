using System.Numerics;
using VecComp.Common;
using VecComp.Simd;

namespace VecComp.Tests.Support;

internal static class Signals
{
    /// <summary>Every instruction set that this processor can run, by name.</summary>
    public static TheoryData<string> InstructionSets => [.. Lanes.Supported.Select(set => set.ToString())];

    public static Lanes.Forced Force(string set) => Lanes.Force(Enum.Parse<InstructionSet>(set));

    public static ComplexPlanes Gaussian(int rows, int length, ulong seed)
    {
        var random = new SeededRandom(seed);
        var planes = new ComplexPlanes(rows, length);
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < length; i++)
                planes[row, i] = random.NextComplexGaussian();
        }
        return planes;
    }

    public static Complex[] ToArray(this ComplexSpan span, int length)
    {
        var array = new Complex[length];
        for (int i = 0; i < length; i++)
            array[i] = span[i];
        return array;
    }

    public static Complex Sum(this IEnumerable<Complex> values) => values.Aggregate(Complex.Zero, (a, b) => a + b);

    public static void AssertClose(IEnumerable<Complex> expected, ComplexSpan actual, double tolerance)
    {
        int i = 0;
        foreach (Complex value in expected)
        {
            Assert.True((value - actual[i]).Magnitude <= tolerance, $"[{i}] is {actual[i]}, not {value}");
            i++;
        }
    }
}
