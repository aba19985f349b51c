using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Air.Physics;

internal static class Noise
{
    /// <summary>Fills a short span with circular Gaussian noise, by Box and Muller.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Fill(SeededRandom random, double power, ComplexSpan destination)
    {
        const float PerInteger = 1f / (1L << 31);
        Span<float> magnitudes = stackalloc float[destination.Length], angles = stackalloc float[destination.Length];
        for (int i = 0; i < magnitudes.Length; i++)
        {
            ulong bits = random.NextBits();
            magnitudes[i] = ((int)(bits >> 33) + 0.5f) * PerInteger;
            angles[i] = (int)bits * (MathF.PI * PerInteger);
        }
        TensorPrimitives.Log(magnitudes, magnitudes);
        TensorPrimitives.Multiply(magnitudes, -(float)power, magnitudes);
        TensorPrimitives.Sqrt(magnitudes, magnitudes);

        // Sin and Cos are vectorised; SinCos goes one value at a time.
        TensorPrimitives.Sin(angles, destination.Im);
        TensorPrimitives.Cos(angles, destination.Re);
        TensorPrimitives.Multiply(destination.Re, magnitudes, destination.Re);
        TensorPrimitives.Multiply(destination.Im, magnitudes, destination.Im);
    }
}
