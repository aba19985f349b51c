using VecComp.Radio.Loopback;
using VecComp.Radio.Profiles;

namespace VecComp.Radio;

/// <summary>Opens the radio that a profile describes.</summary>
internal static class Radios
{
    public static IRadio Open(RadioProfile profile, RadioRole role)
    {
        return OpenLoopback(profile, role);
    }

    private static LoopbackRadio OpenLoopback(RadioProfile profile, RadioRole role)
    {
        var radio = new LoopbackRadio(profile.Air!, role, profile.Channels);
        (string key, double? asked, double actual) = profile.FrequencyHz is { } frequency && frequency != radio.FrequencyHz
            ? ("frequency", frequency, radio.FrequencyHz)
            : ("sample_rate", profile.SampleRateHz, radio.SampleRateHz);
        if (asked is null || asked == actual)
            return radio;
        radio.Dispose();
        throw profile.Error(
            key, $"the simulated air's {key} is {actual / 1e6} MHz, not {asked / 1e6}. Remove it, or give it to 'veccomp air' too.");
    }
}
