using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Link.Schemes.Reciprocal;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.Reciprocal;

public class PackedResponsesTests
{
    private const int Responses = 2, Terms = 5;

    private readonly ComplexPlanes coefficients = new(Responses, Terms);

    public PackedResponsesTests()
    {
        var random = SeededRandom.For(1, "coefficients");
        for (int index = 0; index < Responses * Terms; index++)
            coefficients[index / Terms].Set(index % Terms, 3 * random.NextPhase());
    }

    /// <summary>Parseval's theorem: the basis is orthonormal, and a delay changes only phases.</summary>
    [Fact]
    public void The_responses_have_the_energy_of_their_coefficients()
    {
        ComplexPlanes responses = PackedResponses.Unpack(PackedResponses.Pack(coefficients, Terms, 1.5), Responses)!;
        Assert.Equal(9.0 * Responses * Terms, Vectors.Energy(responses.All), 0.2);
    }

    [Fact]
    public void Damaged_bytes_are_refused_or_give_finite_responses()
    {
        byte[] good = PackedResponses.Pack(coefficients, Terms, 1.5);
        Mutations.Check(
            random =>
            {
                byte[] bytes = good[..(good.Length - (random.NextInt(4) == 0 ? random.NextInt(good.Length) : 0))];
                bytes[random.NextInt(bytes.Length)] = (byte)random.NextInt(256);
                ComplexPlanes responses = PackedResponses.Unpack(bytes, Responses) ?? throw new InputException("No.");
                Assert.True(double.IsFinite(Vectors.Energy(responses.All)));
            },
            error => error is InputException);
    }
}
