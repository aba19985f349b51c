using System.Runtime.InteropServices;
using VecComp.Files.Settings;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Simd;

namespace VecComp.Tests.Support;

/// <summary>A packet as LimeSuite hands it to the board.</summary>
/// <param name="StartSample">Null if it is to leave at once.</param>
/// <param name="Samples">With the channels interleaved.</param>
internal sealed record LimePacket(long? StartSample, Iq16[] Samples);

/// <summary>The real LimeSuite and SoapyLMS7 over the board of native/pretend-lime.</summary>
internal sealed class PretendLime : IDisposable
{
    private static readonly string Board = Repository.PathOf("artifacts/lime/libPretendBoard.so");
    private static readonly string Module = Repository.PathOf("artifacts/lime/libLMS7Support.so");

    private PretendLime()
    {
    }

    /// <summary>For <c>env</c>, to give a program the driver. The board comes first, and loads LimeSuite.</summary>
    public static string Variable => $"{VirtualDevice.PathVariable}={Board}:{Module}";

    public Scratch Folder { get; } = new();

    /// <summary>Makes this the whole body of a <c>[Fact]</c>, as with <see cref="PrivateNetwork.Run"/>.</summary>
    public static void Run(Action<PretendLime> scenario)
    {
        Assert.SkipUnless(File.Exists(Board), "Run scripts/build-pretend-lime first.");
        PrivateNetwork.Run(() =>
        {
            SoapyLibrary.Load(new DeviceArguments(""));
            NativeLibrary.Load(Board);
            SoapyLibrary.Take(SoapyApi.LoadModule(Module));
            using var lime = new PretendLime();
            scenario(lime);
        });
    }

    /// <summary>What a shipped profile needs in order to run on the board.</summary>
    public (string Key, string Value)[] Flags(string model = "LimeSDR-USB") =>
    [
        ("device", $"driver=lime,module=Pretend,name={model},addr={Folder.PathOf("sent")}"),
        ("frequency", "2.45GHz"),
        ("sample_rate", "1.92MS/s"),
        ("tx_gain", "20"),
    ];

    public RadioProfile Profile(string name = "limesdr-usb", string model = "LimeSDR-USB") => RadioProfile.Read(
        Flags(model).Aggregate(ProfileFiles.Load(name), (SettingsFile file, (string Key, string Value) flag) =>
            file.Override(flag.Key, flag.Value, flag.Key)));

    /// <summary>Every whole packet that the board has been given so far.</summary>
    public List<LimePacket> Sent()
    {
        const int PacketBytes = 4096, HeaderBytes = 16, IgnoreTimestamp = 1 << 4;
        IEnumerable<byte[]> packets = File.ReadAllBytes(Folder.PathOf("sent")).Chunk(PacketBytes);
        return [.. packets.Where(bytes => bytes.Length == PacketBytes).Select(Parse)];

        static LimePacket Parse(byte[] bytes) => new(
            (bytes[0] & IgnoreTimestamp) == 0 ? BitConverter.ToInt64(bytes, 8) : null,
            MemoryMarshal.Cast<byte, Iq16>(bytes.AsSpan(HeaderBytes, BitConverter.ToUInt16(bytes, 1))).ToArray());
    }

    public void Dispose() => Folder.Dispose();
}
