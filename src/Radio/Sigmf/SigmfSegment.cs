using System.Text.Json.Nodes;

namespace VecComp.Radio.Sigmf;

/// <summary>One round of a recording.</summary>
/// <param name="Round">What the writer was given to keep with the samples.</param>
/// <param name="Count">Samples per channel; 0 if the round's samples were lost.</param>
/// <param name="GlobalIndex">The radio's own number for the first sample.</param>
/// <param name="Start">Where the first sample lies in the data file, in samples per channel.</param>
/// <param name="Whole">False if the data file ends before the segment does.</param>
internal sealed record SigmfSegment(JsonObject Round, int Count, long GlobalIndex, long Start, bool Whole);
