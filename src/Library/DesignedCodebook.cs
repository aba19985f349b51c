using System.Numerics;
using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Link.Jobs;

namespace VecComp.Library;

/// <summary>Constellations whose sums tell a job's functions, as <c>veccomp design</c> makes them.</summary>
public sealed class DesignedCodebook
{
    private readonly Codebook code;

    private DesignedCodebook(Codebook code) => this.code = code;

    /// <summary>The complex numbers in a codeword.</summary>
    public int Slots => code.Slots;

    /// <summary>
    /// The least squared distance between sums of different value, over a codeword's mean energy. With several
    /// functions, the least of their margins.
    /// </summary>
    public double Margin => code.Designed.Min(section => section.Constellation.Margin);

    /// <summary>
    /// Searches for the best codebook for the keys <c>functions</c>, <c>nodes</c>, <c>levels</c>, <c>range</c>,
    /// <c>slots</c>, <c>objective</c> and <c>missing</c>. This takes from a moment to minutes.
    /// </summary>
    /// <exception cref="VecCompException">The job is wrong, or too large to design for.</exception>
    public static DesignedCodebook Design(JobSettings job, CancellationToken cancel = default) =>
        VecCompException.Guard(() =>
        {
            CodingRequest request = Job.Read(job.Copy(), absences: false).Coding with { Kind = CodingKind.Designed };
            return new DesignedCodebook(CodeCatalogue.Design(request, DesignMethod.Refined, null, cancel));
        });

    /// <summary>What a node sends in one slot for one level. All three count from 0.</summary>
    public Complex Point(int node, int level, int slot)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)node, (uint)code.Nodes, nameof(node));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)level, (uint)code.Quantiser.Levels, nameof(level));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)slot, (uint)Slots, nameof(slot));
        return code.Point(node, level, slot);
    }

    /// <summary>The text of a codebook file, which a job's <c>codebook</c> key can name.</summary>
    public string ToJson() => VecCompException.Guard(() => CodeFile.ToJson(code).ToJsonString());
}
