using System.Runtime.InteropServices;
using VecComp.Common;

namespace VecComp.Benchmarks;

/// <summary>The functions of peers/peers.c, which benchmarks/run builds beside this program.</summary>
internal static class Peers
{
    private const string Library = "veccomp-peers";

    public static void Require()
    {
        if (!NativeLibrary.TryLoad(Library, typeof(Peers).Assembly, null, out _))
            throw new RunException("the native peers are not built. Start the benchmarks with benchmarks/run.");
    }

    [DllImport(Library, EntryPoint = "data_path_create")]
    public static extern nint CreateDataPath(int antennas, int streams, int symbols, float[] weights);

    [DllImport(Library, EntryPoint = "data_path_run")]
    public static extern nint RunDataPath(nint path, ref short samples, int apart, int allBins);

    [DllImport(Library, EntryPoint = "mmse_weights")]
    public static extern void MmseWeights(
        int problems, int rows, int columns, int streams, float[] channels, [Out] float[] weights, int form);

    [DllImport(Library, EntryPoint = "openblas_get_corename")]
    public static extern nint BlasKernel();
}
