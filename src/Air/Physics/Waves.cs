using System.Numerics;
using VecComp.Channels;

namespace VecComp.Air.Physics;

/// <summary>
/// Sum-of-sinusoids fading, path by path. A scattered path is a sum of waves with Gaussian amplitudes and uniform
/// angles of arrival, so it is Rayleigh at every instant and has Clarke's Doppler spectrum. A line of sight is one wave
/// of fixed amplitude and random phase. People add as many waves again, with shifts drawn from their own spectrum.
/// </summary>
internal sealed record Waves(Complex[] Amplitudes, double[] ShiftsHz)
{
    private const int PerPart = 8;

    /// <summary>As a share of the greatest Doppler shift.</summary>
    private const double LineOfSightShift = 0.7;

    /// <param name="direct">The line of sight's phase, unless that is to be drawn too.</param>
    public static Waves Draw(Multipath multipath, Conditions conditions, SeededRandom random, Complex? direct = null)
    {
        (Motion motion, int paths) = (conditions.Motion, multipath.Paths.Length);
        int perPath = motion.Share > 0 ? 2 * PerPart : PerPart;
        var waves = new Waves(new Complex[paths * perPath], new double[paths * perPath]);
        for (int index = 0; index < paths * perPath; index++)
        {
            // The fixed parts are drawn first, so that people change a room and do not make another.
            (int path, int own) = Math.DivRem(index % (paths * PerPart), PerPart);
            bool moving = index >= paths * PerPart, scattered = moving || !multipath.Paths[path].LineOfSight;
            int wave = (path * perPath) + (moving ? PerPart : 0) + own;
            Complex amplitude = scattered ? random.NextComplexGaussian() / Math.Sqrt(PerPart)
                : own == 0 ? direct ?? random.NextPhase()
                : 0;
            waves.Amplitudes[wave] = amplitude * Math.Sqrt(moving ? motion.Share : 1 - motion.Share);
            waves.ShiftsHz[wave] = (conditions.DopplerHz * (scattered ? random.NextPhase().Real : LineOfSightShift))
                + (moving ? motion.ShiftHz(random.NextDouble()) : 0);
        }
        return waves;
    }
}
