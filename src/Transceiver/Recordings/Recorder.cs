using System.Text.Json.Nodes;
using VecComp.Dsp.Combining;
using VecComp.Radio.Sigmf;

namespace VecComp.Transceiver.Recordings;

/// <summary>
/// Records each frame's samples with what the receiver knew beforehand, for <see cref="Recording"/> to decode.
/// </summary>
internal sealed class Recorder(string basePath, LinkPlan link, string description, bool overwrite)
    : IResultSink, IDisposable
{
    private readonly SigmfWriter writer = SigmfWriter.Create(
        basePath, link.ReceiveAntennas, link.SampleRateHz, link.FrequencyHz, description, link.ToJson(), overwrite);

    private Combiner? recordedCombiner;

    public void Accept(Reception reception)
    {
        DataRound round = reception.Round;
        var json = new JsonObject
        {
            ["number"] = round.Number,
            ["mode"] = round.Format.Scheme.Name,
            ["streams"] = round.Format.Streams,
            ["spread"] = round.Format.Spread,
            ["first_row"] = round.FirstRow,
            ["rows"] = round.Rows,
            ["senders"] = string.Concat(round.Senders.Select(sent => sent ? '1' : '0')),
            ["complete"] = round.Complete,
        };
        if (round.Blocks > 0)
            json["check_blocks"] = round.Blocks;
        if (round.Combiner is { } combiner && combiner != recordedCombiner)
        {
            json["combiner"] =
                Convert.ToBase64String(PackedPlanes.Pack(combiner.Weights.Re, combiner.Weights.Im, combiner.Variance));
            recordedCombiner = combiner;
        }

        Capture capture = reception.Capture ?? new Capture(new SampleBlock(link.ReceiveAntennas, 0), 0, 0);
        writer.Append(capture.Samples, capture.Count, capture.StartSample, json);
    }

    public void Dispose() => writer.Dispose();
}
