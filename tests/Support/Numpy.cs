namespace VecComp.Tests.Support;

/// <summary>Makes files with NumPy itself.</summary>
internal static class Numpy
{
    /// <summary>
    /// Defines t, f and a 2 × 2 trace h of two paths, 150 ns apart. The second is 10 dB weaker, and turns at 6 Hz.
    /// </summary>
    public const string Trace = """
        r = np.random.default_rng(1)
        t = np.sort(np.arange(400) * 0.005 + r.uniform(0, 0.0002, 400))
        f = (np.arange(56) - 27.5) * 312.5e3
        path = lambda delay, hz: (np.exp(2j * np.pi * (hz * t[:, None] - f * delay))[:, :, None, None]
            * np.exp(2j * np.pi * r.random((2, 2))))
        h = path(200e-9, 0) + 0.1 ** 0.5 * path(350e-9, 6)

        """;

    public static void Run(Scratch folder, string script) =>
        Programs.Run(folder, "/usr/bin/python3", "-c", $"import numpy as np\n{script}").AssertCompleted();
}
