using VecComp.Link.InBand;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>A request to join, with what its burst showed.</summary>
internal sealed record JoinRequest(Uplink Message, UplinkBurst Burst);

/// <summary>A node that has joined over the air, and what is known of it between its reports.</summary>
internal sealed class Member
{
    private double downlinkSnrDb, marginDb;

    public Member(JoinRequest request, ulong incarnation)
    {
        (Place, Nonce) = ((int)request.Message.Place, request.Message.Nonce);
        Status = new StatusReport
        {
            Incarnation = incarnation,
            RoundTripSamples = AdvanceSamples = request.Burst.LateSamples,
            Health = new NodeHealth { BeaconSnrDb = request.Message.SnrDb },
        };
        Take(request.Message, request.Burst);
    }

    public int Place { get; }

    public ulong Nonce { get; }

    public bool WantsResults { get; private set; }

    /// <summary>Its last report, brought up to date by surveys and by what it has been sent.</summary>
    public StatusReport Status { get; set; }

    /// <summary>On one of its antennas, less the outer loop's margin.</summary>
    public double DownlinkSnrDb => downlinkSnrDb - marginDb;

    /// <summary>After combining.</summary>
    public double UplinkSnrDb { get; private set; }

    /// <summary>As it was last told.</summary>
    public int AdvanceSamples { get; set; }

    /// <summary>As it was last told, in quarters of a decibel.</summary>
    public int GainOffset { get; set; }

    /// <summary>It may have missed its settings, so its next grant repeats them.</summary>
    public bool NeedsSettings { get; set; }

    /// <summary>Null unless a report is awaited.</summary>
    public PendingEnquiry? Enquiry { get; set; }

    /// <summary>Another node that asks for this place, and gets it if this one does not answer.</summary>
    public JoinRequest? Challenger { get; set; }

    public void Take(Uplink message, UplinkBurst burst)
    {
        StatusReport report = Wire.Decode(message.Status ?? new Reply(), Status.Incarnation);
        Status = report with
        {
            RoundTripSamples = Status.RoundTripSamples,
            Health = report.Health ?? Status.Health,
            DopplerHz = report.DopplerHz ?? Status.DopplerHz,
            TakesGrantsAhead = true,
            Announces = true,
        };
        (downlinkSnrDb, UplinkSnrDb, WantsResults) = (message.SnrDb, burst.SnrDb, message.WantsResults);
        marginDb = Math.Clamp(
            marginDb + (message.MissedBlock ? InBandTuning.MarginUpDb : -InBandTuning.MarginDownDb), 0,
            InBandTuning.MostMarginDb);
    }

    /// <summary>What it would answer to this grant. Whether it does send is for its pilots to show.</summary>
    public StatusReport Answer(Grant grant)
    {
        bool isOwn = grant.Incarnation == Status.Incarnation;
        StatusReport report = Status with
        {
            Ready = isOwn && grant.Kind != GrantKind.Poll && Status.RowsRead >= grant.FirstRow + grant.Rows,
        };
        if (report.Ready && grant.Feedback is { Payload.IsEmpty: false } feedback)
            report = report with { SoundingRound = feedback.SoundingRound };

        // Measurements are passed on once.
        Status = report with { DownlinkCsi = null, EffectiveSnrDb = null };
        return report;
    }
}
