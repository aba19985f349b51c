using System.Security.Cryptography;
using VecComp.Files.Settings;
using VecComp.Link.Check;
using VecComp.Protocol.Access;
using VecComp.Radio;

namespace VecComp.ComputationPoint.Commands;

/// <summary>What a run on a radio needs beyond its <see cref="Job"/>.</summary>
/// <param name="Wait">How long the start waits for every node; null for ever.</param>
/// <param name="RunId">See <see cref="Link.Frames.LinkPlan.RunId"/>.</param>
internal sealed record RunSettings(TimeSpan? Wait, long? ExpectedRows, int RunId, RunOutputs Outputs)
{
    /// <summary>Flags of one run, which have no place in a job file.</summary>
    public static IReadOnlyList<SettingKey> Keys { get; } =
    [
        new("wait", "TIME", "Start after this long with the nodes that have joined [wait for all]"),
        new("expect_rows", "N", "About how many rows there will be, for the choice of mode and the progress bar"),
        new("run_id", "N", "Tells this run's signals from those of other testbeds; 0 as in a simulation [random]"),
        new("check_nonce", "HEX", "Makes the check repeatable and unkeyed, as in a simulation [random; keyed]"),
    ];

    public UInt128? CheckNonce { get; init; }

    /// <param name="inputs">Files that no output may overwrite.</param>
    public static RunSettings Read(SettingsFile job, SettingsFile flags, IEnumerable<string?> inputs) => new(
        flags.Number("wait", "s", 0, 1e7) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
        flags.Integer("expect_rows", 0, int.MaxValue),
        flags.Integer("run_id", 0, int.MaxValue) ?? RandomNumberGenerator.GetInt32(1, int.MaxValue),
        RunOutputs.Read(job, inputs))
    {
        CheckNonce = flags.Text("check_nonce") is not { } text ? null
            : CheckPlan.TryParseNonce(text, out UInt128 nonce) ? nonce
            : throw flags.Error("check_nonce", $"give up to 32 hexadecimal digits, not {Spelling.Quote(text)}."),
    };

    /// <summary>Gives a link this run's identity. A nonce that may be used again never gets a secret key.</summary>
    public LinkPlan Identify(LinkPlan link, AccessToken? token)
    {
        link = link with { RunId = RunId };
        return CheckNonce is null && token is not null
            ? token.Key(link)
            : link.WithCheck(new CheckPlan(CheckNonce ?? CheckPlan.RandomNonce(), IsKeyed: false));
    }

    /// <summary>A simulation's job file names its nodes by their columns, and serves here as it is.</summary>
    public static Job ReadJob(SettingsFile job)
    {
        IReadOnlyList<string>? columns = job.List("columns"), nodes = job.List("nodes");
        bool unnamed = nodes is null || (nodes is [string count] && count == $"{columns?.Count}");
        return Job.Read(job, unnamed ? columns : null);
    }

    /// <summary>Gives the job the radio's antennas, rate and carrier, unless it states others.</summary>
    public static void FitToRadio(SettingsFile job, IRadio radio)
    {
        Fit("rx", null, radio.Channels, "channels");
        Fit("sample_rate", "Hz", radio.SampleRateHz, "sample_rate");
        Fit("frequency", "Hz", radio.FrequencyHz, "frequency");

        void Fit(string key, string? unit, double actual, string profileKey)
        {
            if (job.Number(key, unit) is double stated && Math.Abs(stated - actual) > 1e-9 * actual)
            {
                throw job.Error(
                    key,
                    $"the job has {key} = {stated}, but the radio has {profileKey} = {actual}. " +
                    $"Make them agree, or leave {key} out of the job.");
            }
            job.Override(key, $"{actual:R}", $"the radio's {profileKey}");
        }
    }
}
