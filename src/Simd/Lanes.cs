using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace VecComp.Simd;

internal enum InstructionSet
{
    Portable,
    Avx2,
    Avx512,
}

/// <summary>A loop written once for every vector width. Mark <see cref="Run"/> with <see cref="Lanes.Hot"/>.</summary>
internal interface IKernel
{
    void Run<T>()
        where T : struct, ILanes<T>;
}

/// <summary>Runs kernels on the widest vectors that the processor has, or on those that a caller forces.</summary>
internal static class Lanes
{
    /// <summary>Lanes in the widest vector. Buffers are padded to a multiple of it.</summary>
    public const int Widest = 16;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call: the JIT's quick tier would make a node miss its first bursts.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [ThreadStatic]
    private static InstructionSet? forced;

    /// <summary>Until a thread departs from the usual set, no kernel pays for a look at thread-local storage.</summary>
    private static bool everForced;

    public static IReadOnlyList<InstructionSet> Supported { get; } =
        Avx512F.IsSupported ? [InstructionSet.Portable, InstructionSet.Avx2, InstructionSet.Avx512]
        : Avx2.IsSupported ? [InstructionSet.Portable, InstructionSet.Avx2]
        : [InstructionSet.Portable];

    /// <summary>For every thread that forces no other. Set it before any work starts.</summary>
    public static InstructionSet Usual { get; set; } = Supported[^1];

    public static InstructionSet Active
    {
        [MethodImpl(Inline)]
        get => everForced ? forced ?? Usual : Usual;
    }

    /// <summary>Makes this thread use <paramref name="set"/> until the result is disposed.</summary>
    public static Forced Force(InstructionSet set)
    {
        if (!Supported.Contains(set))
            throw new PlatformNotSupportedException($"This processor has no {set}.");
        var scope = new Forced(forced);
        forced = set;
        if (set != Usual)
            everForced = true;
        return scope;
    }

    public static int Pad(int count) => (count + Widest - 1) / Widest * Widest;

    [MethodImpl(Inline)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct => Run(ref kernel);

    /// <summary>For a kernel that leaves a result in its own fields.</summary>
    [MethodImpl(Inline)]
    public static void Run<TKernel>(scoped ref TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct
    {
        switch (Active)
        {
            case InstructionSet.Avx512:
                kernel.Run<Lanes512>();
                break;
            case InstructionSet.Avx2:
                kernel.Run<Lanes256>();
                break;
            default:
                kernel.Run<Lanes128>();
                break;
        }
    }

    [MethodImpl(Inline)]
    public static ref T At<T>(ReadOnlySpan<T> span, int index, int count)
    {
        Debug.Assert(index >= 0 && index + count <= span.Length, "A vector reaches outside its span.");
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(span), (nint)(uint)index);
    }

    internal readonly struct Forced(InstructionSet? previous) : IDisposable
    {
        public void Dispose() => forced = previous;
    }
}
