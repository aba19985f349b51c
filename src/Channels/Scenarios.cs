namespace VecComp.Channels;

internal enum Scenario
{
    Lab,
    Room,
    Walking,
}

/// <summary>The conditions that a scenario stands for, before any key overrides them.</summary>
internal static class Scenarios
{
    private const double WalkingDopplerHz = 5;

    public static Conditions Of(Scenario scenario, ClockModel clocks) => scenario == Scenario.Lab
        ? new Conditions { Clocks = clocks }
        : new Conditions
        {
            Scenario = scenario,
            Clocks = clocks,
            People = 4,
            DopplerHz = scenario == Scenario.Walking ? WalkingDopplerHz : 0,
            PathLossSpreadDb = 10,
            PathLossKnown = false,
            RankOneLineOfSight = true,
            Impairments = RadiosWith(clocks),
            Latency = new Latency(ControlSeconds: 2e-3, ResultSeconds: 3e-3),
        };

    /// <summary>A shared reference takes the place of the oscillator, and ideal clocks mean ideal radios.</summary>
    private static Impairments RadiosWith(ClockModel clocks) => clocks switch
    {
        ClockModel.Ideal => new Impairments(),
        ClockModel.Shared => new Impairments
        {
            PhaseJitterDegrees = 0.7,
            ChainRippleDb = 0.5,
            ChainDelaySeconds = 10e-9,
            ChainDriftDegrees = 1,
            SaturationDb = 12,
        },

        // In 20 ms the phase walks by 4°, and the frequency's walk adds 3° in quadrature: 5° in all.
        _ => RadiosWith(ClockModel.Shared) with { PhaseWalkDegrees = 2, FrequencyWalkHz = 5.1 },
    };
}
