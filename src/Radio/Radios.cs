using VecComp.Radio.Loopback;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Radio.WallClock;

namespace VecComp.Radio;

/// <summary>Opens the radio that a profile describes.</summary>
internal static class Radios
{
    public static IRadio Open(RadioProfile profile, RadioRole role)
    {
        RequireLeaveToTransmit(profile);
        return Open(profile, role, transmits: true);
    }

    /// <summary>Needs no transmit gain, and leaves a real radio's transmitter untouched.</summary>
    public static IRadio OpenToListen(RadioProfile profile, RadioRole role)
    {
        RequireFrequency(profile);
        return Open(profile, role, transmits: false);
    }

    /// <summary>
    /// Refuses a real radio whose frequency or transmit gain the user has not set. A program may call it early, before
    /// it waits for anything.
    /// </summary>
    public static void RequireLeaveToTransmit(RadioProfile profile)
    {
        RequireFrequency(profile);
        if (!profile.IsSimulated && profile.TxGainDb is null)
        {
            throw profile.Error(
                "tx_gain", "a real radio transmits only at a gain that you set. Give tx_gain or --tx-gain; start low.");
        }
    }

    private static IRadio Open(RadioProfile profile, RadioRole role, bool transmits) => profile.Device switch
    {
        null => OpenLoopback(profile, role),
        { Driver: DeviceArguments.WallClockDriver } device => new WallClockRadio(device["file"] ?? "", role),
        _ => new SoapyRadio(profile, role, transmits),
    };

    private static void RequireFrequency(RadioProfile profile)
    {
        if (!profile.IsSimulated && profile.FrequencyHz is null)
        {
            throw profile.Error(
                "frequency", "a real radio needs a carrier that you may transmit on. Give frequency or --frequency.");
        }
    }

    private static LoopbackRadio OpenLoopback(RadioProfile profile, RadioRole role)
    {
        var radio = new LoopbackRadio(profile.Air!, role, profile.Channels);
        Require("frequency", profile.FrequencyHz, radio.FrequencyHz);
        Require("sample_rate", profile.SampleRateHz, radio.SampleRateHz);
        return radio;

        void Require(string key, double? wanted, double actual)
        {
            if (wanted is null || wanted == actual)
                return;
            radio.Dispose();
            throw profile.Error(
                key, $"the air's {key} is {actual / 1e6} MHz, not {wanted / 1e6}. Give 'veccomp air' the same.");
        }
    }
}
