using System.Buffers.Binary;
using System.Text;
using Google.Protobuf;
using VecComp.Common;
using VecComp.Protocol.Control;
using VecComp.Tests.Support;

namespace VecComp.Tests.ComputationPoint.Control;

/// <summary>Looks at the bytes that really pass between the programs.</summary>
public class TrafficTests
{
    private const int Rows = 1500;

    [Fact]
    public void Other_readings_give_other_results_but_the_same_control_traffic()
    {
        (Capture first, Capture second) = (Run(seed: 1), Run(seed: 2));
        Assert.NotEqual(first.Results, second.Results);
        Assert.Contains(first.Messages, message => message.Contains("DUTY_SEND_BLIND"));
        Assert.Equal(first.Messages, second.Messages);

        // Even packed, a node's levels would fill 4 bits a row.
        Assert.InRange(first.BytesFromNode, 1, (Rows * 4 / 8) - 1);
    }

    private static Capture Run(ulong seed)
    {
        // Some readings are missing and some clamped: neither may show.
        var random = new SeededRandom(seed);
        double[] readings = [.. Enumerable.Range(0, Rows)
            .Select(_ => random.NextInt(20) == 0 ? double.NaN : random.NextInt(17_000_000) / 1e6)];
        using var testbed = new Testbed();
        testbed.WriteReadings(Rows);
        testbed.Folder.Write("east.csv", string.Join('\n', readings));
        Running cp = testbed.Cp("--run-id 1 --check-nonce 1");
        using var relay = new Relay { Target = Testbed.AddressOf(cp) };
        Running east = testbed.Node(relay.Address, "--input east.csv --name east");
        testbed.Node(relay.Target, "--input readings.csv --name west");
        string results = cp.AwaitEnd().AssertCompleted().Output;
        Assert.Contains("clamped", east.AwaitEnd().AssertCompleted().Error);

        Relay.Passage passage = Assert.Single(relay.Passages);
        byte[] up = [.. passage.FromClient], down = [.. passage.FromServer], all = [.. up, .. down];
        double[] distinctive = [.. readings.Where(reading => $"{reading}".Length >= 8)];
        Assert.InRange(distinctive.Length, 1000, Rows);
        foreach (double reading in distinctive)
        {
            byte[] text = Encoding.ASCII.GetBytes($"{reading}");
            byte[][] forms = [BitConverter.GetBytes(reading), BitConverter.GetBytes((float)reading), text];
            Assert.All(forms, form => Assert.Equal(-1, all.AsSpan().IndexOf(form)));
        }

        const string Preface = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
        string[] messages =
        [
            .. Messages(up[Preface.Length..], FromNode.Parser).Select(Blank),
            .. Messages(down, ToNode.Parser).Select(Blank),
        ];
        return new Capture(results, messages, up.Length);
    }

    /// <summary>Joins the DATA frames of HTTP/2 (RFC 9113, 4.1) and cuts them at gRPC's length prefixes.</summary>
    private static IEnumerable<T> Messages<T>(byte[] wire, MessageParser<T> parser)
        where T : IMessage<T>
    {
        List<byte> data = [];
        for (int at = 0, length; at < wire.Length; at += 9 + length)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(wire.AsSpan(at)) >> 8;
            if (wire[at + 3] == 0)
                data.AddRange(wire.AsSpan(at + 9, length));
        }
        byte[] stream = [.. data];
        for (int at = 0, length; at < stream.Length; at += 5 + length)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(stream.AsSpan(at + 1));
            T message = parser.WithDiscardUnknownFields(true).ParseFrom(stream, at + 5, length);
            Assert.Equal(length, message.CalculateSize());
            yield return message;
        }
    }

    /// <summary>Leaves out a number drawn at random, and what was measured on the beacon.</summary>
    private static string Blank(FromNode message)
    {
        message.Join?.Instance = 0;
        message.Reply?.Health.BeaconSnrDb = 0;
        message.Reply?.Health.CarrierOffsetHz = 0;
        return $"{message}";
    }

    /// <summary>Leaves out what was measured on the pilots.</summary>
    private static string Blank(ToNode message)
    {
        message.Order?.GainDb = 0;
        message.Order?.AdvanceSamples = 0;
        return $"{message}";
    }

    private sealed record Capture(string Results, string[] Messages, int BytesFromNode);
}
