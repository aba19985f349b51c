using VecComp.Air;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.Profiles;

public class RadioProfileTests
{
    public static TheoryData<string> RealRadios => [.. ProfileFiles.BuiltIn.Except(["loopback", "virtual"])];

    [Fact]
    public void Every_file_in_the_folder_is_built_in() => Assert.Equal(
        Directory.GetFiles(Repository.PathOf("hardware-profiles")).Select(Path.GetFileNameWithoutExtension).Order(),
        ProfileFiles.BuiltIn);

    [Theory]
    [MemberData(nameof(RealRadios))]
    public void A_real_radio_may_not_transmit_until_the_user_gives_a_frequency_and_a_gain(string name)
    {
        string Refusal(string flags) =>
            Assert.Throws<InputException>(() => Radios.RequireLeaveToTransmit(Read(name, flags))).Message;

        Assert.Contains("--frequency", Refusal("tx_gain:10"));
        Assert.Contains("--tx-gain", Refusal("frequency:2.45GHz"));
        Radios.RequireLeaveToTransmit(Read(name, "frequency:2.45GHz tx_gain:10"));
    }

    [Fact]
    public void Opening_applies_that_rule_before_any_driver_is_asked() => Assert.Contains(
        "--tx-gain",
        Assert.Throws<InputException>(() =>
            Radios.Open(Read("b210", "device:driver=absent frequency:2.45GHz"), RadioRole.ComputationPoint)).Message);

    [Theory]
    [InlineData("b210", "sample_rate:40MS/s", "2 channels allow at most 30.72 MS/s, not 40")]
    [InlineData("b210", "sample_rate:7MS/s", "Use 7.68 MS/s")]
    [InlineData("b210", "sample_rate:10MS/s", "Use 7.68 MS/s")]
    [InlineData("x310", "master_clock_rate:200MHz sample_rate:7.9MS/s", "Use 7.692308 MS/s")]
    [InlineData("b205mini", "clock_source:external time_source:external", "cannot be external/external")]
    [InlineData("x410", "master_clock_rate:491.52MHz", "245.76 or 250 MHz")]
    [InlineData("x410", "rx_antenna:RX2", "TX/RX0, RX1")]
    [InlineData("bladerf2", "clock_source:external", "internal, ref_in")]
    [InlineData("bladerf2", "time_source:external", "has no time_source")]
    [InlineData("limesdr-mini2", "channels:2", "Mini 2.0 has no channel 1")]
    [InlineData("b210", "tx_settling:5ms", "tx_settling")]
    [InlineData("b210", "frequency:50MHz", "from 70 to 6000 MHz")]
    [InlineData("b210", "frequency:2450", "Give its unit")]
    [InlineData("b210", "tx_gain:90", "from 0 to 89.75 dB")]
    [InlineData("b200", "channels:2", "no channel 1")]
    [InlineData("b210", "rx_ports:[1]", "2 channels need 2 ports")]
    [InlineData("b210", "tx_ports:[1,1]", "different channel numbers")]
    [InlineData("b210", "device:type=b200", "name a driver")]
    [InlineData("b210", "device:driver=remote,remote:driver=uhd", "name the server")]
    [InlineData("b210", "air:127.0.0.1:5590", "for simulated radios")]
    [InlineData("b210", "gain_tx:3", "unknown key")]
    [InlineData("b210", "version:2", "version 1, not 2")]
    [InlineData("x310", "master_clock_rate:100MHz", "200 or 184.32 MHz")]
    [InlineData("n310", "clock_source:external time_source:gpsdo", "cannot be external/gpsdo")]
    [InlineData("n310x2", "time_source:internal", "must share 10 MHz and PPS")]
    [InlineData("n310x2", "model:b210", "cannot be joined")]
    [InlineData("limesdr-usb", "time_source:external", "no PPS")]
    [InlineData("limesdr-mini", "frequency:3.7GHz", "from 10 to 3500 MHz")]
    [InlineData("limesdr-mini", "rx_antenna:LNAL", "LNAH, LNAW, Auto")]
    [InlineData("loopback", "air:127.0.0.1", "a port on this host")]
    [InlineData("b2100", "", "built-in profile: b200, b205mini, b210")]
    public void What_a_radio_cannot_do_is_refused_with_the_way_out(string name, string flags, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Read(name, flags)).Message);

    [Fact]
    public void Fewer_channels_take_the_first_of_the_ports_listed()
    {
        RadioProfile profile = Read("n310", "rx_ports:[3,2,1] channels:2");
        Assert.Equal([3, 2], profile.RxPorts);
        Assert.Equal([3, 2], profile.TxPorts);
    }

    [Fact]
    public void Nodes_have_the_names_that_the_world_gives_them() =>
        Assert.Equal(("node12", "node12"), (World.NodeName(11), RadioRole.Node(11).Name));

    [Fact]
    public void A_damaged_profile_is_read_or_refused_in_one_line()
    {
        string[] pieces = ["", "-", "9999999999", "e300", "[", "]", "\"", ",", "=", "\\u0000", "0", ".", "\n"];
        var random = new SeededRandom(1);
        int read = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            string name = ProfileFiles.BuiltIn[trial % ProfileFiles.BuiltIn.Count];
            string text = string.Join('\n', ProfileFiles.Text(name).Split('\n').Where(line => !line.StartsWith('#')));
            int cut = random.NextInt(7), at = random.NextInt(text.Length - cut);
            text = text.Remove(at, cut).Insert(at, pieces[random.NextInt(pieces.Length)]);
            var error = Xunit.Record.Exception(() => RadioProfile.Read(SettingsFile.Parse(text, name)));
            Assert.True(error is null || (error is InputException && !error.Message.Contains('\n')), $"{text}{error}");
            read += error is null ? 1 : 0;
        }
        Assert.InRange(read, 100, 2000);
    }

    /// <param name="flags">Words of the form <c>key:value</c>.</param>
    private static RadioProfile Read(string name, string flags)
    {
        SettingsFile settings = ProfileFiles.Load(name);
        foreach (string word in flags.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] flag = word.Split(':', 2);
            settings.Override(flag[0], flag[1], "--" + flag[0]);
        }
        return RadioProfile.Read(settings);
    }
}
