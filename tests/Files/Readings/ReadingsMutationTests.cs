using System.Text;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Tables;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files.Readings;

public class ReadingsMutationTests
{
    [Theory]
    [InlineData("Title\n\ndate,a,b\n2020-01-01,1.5,\n\"x, y\",3,-4e1\n,,\n", "utf-8", null)]
    [InlineData("a;b;c\r\n1,5;1.234,5;NA\r\n3;4;é\r\n", "utf-16", "b,1")]
    [InlineData("\n 1  2 NaN\n 4  5   6\n", "utf-8", null)]
    [InlineData("speed\n1\n2\n", "utf-8", null)]
    public void Damaged_readings_are_read_or_refused(string text, string encoding, string? columns)
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("in.csv");
        foreach (bool live in new[] { false, true })
        {
            File.WriteAllText(path, text, Encoding.GetEncoding(encoding));
            Mutations.Check(path, () =>
            {
                TableReader table = live
                    ? TableReader.Open(new LineReader(new LiveStream(File.ReadAllBytes(path).Chunk(5), true), "in"))
                    : TableReader.Open(path, "in");
                using var reader = new ReadingsReader(table, columns?.Split(','));
                var (readings, labels) = (new double[reader.NodeNames.Count], new string[reader.LabelNames.Count]);
                while (reader.Read(readings, labels))
                    Assert.DoesNotContain(readings, double.IsInfinity);
            });
        }
    }
}
