using System.Numerics;

namespace VecComp.Air.Physics;

/// <summary>
/// Sum-of-sinusoids fading. A scattered path is a sum of waves with Gaussian amplitudes and uniform angles of arrival,
/// so it is Rayleigh at every instant and has Clarke's Doppler spectrum. A line of sight is one wave of fixed amplitude
/// and random phase.
/// </summary>
/// <param name="Shifts">Each wave's Doppler shift, as a share of the greatest.</param>
internal sealed record Waves(Complex[] Amplitudes, double[] Shifts)
{
    public const int PerPath = 8;

    private const double LineOfSightShift = 0.7;

    public static Waves Draw(Multipath multipath, SeededRandom random)
    {
        int count = multipath.Paths.Length * PerPath;
        var waves = new Waves(new Complex[count], new double[count]);
        for (int wave = 0; wave < count; wave++)
        {
            bool direct = multipath.Paths[wave / PerPath].LineOfSight;
            waves.Amplitudes[wave] = !direct ? random.NextComplexGaussian() / Math.Sqrt(PerPath)
                : wave % PerPath == 0 ? random.NextPhase()
                : 0;
            waves.Shifts[wave] = direct ? LineOfSightShift : random.NextPhase().Real;
        }
        return waves;
    }
}
