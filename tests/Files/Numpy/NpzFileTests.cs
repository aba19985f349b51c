using VecComp.Common;
using VecComp.Files.Numpy;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files.Numpy;

public sealed class NpzFileTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_type_order_and_compression_gives_the_same_array()
    {
        string[] types = ["<f4", ">f8", "<i4", ">i8", "<c8", ">c16"];
        Support.Numpy.Run(folder, $$"""
            a = np.arange(24).reshape(2, 3, 4) - 5
            b = {o + t: np.array(a - 1j * a if 'c' in t else a, t, order=o)
                for o in 'CF' for t in '{{string.Join(' ', types)}}'.split()}
            np.savez('plain', **b)
            np.savez_compressed('packed', **b)
            """);
        foreach (string name in (string[])["plain.npz", "packed.npz"])
        {
            using var file = new NpzFile(folder.PathOf(name), 1 << 20);
            Assert.All(types.SelectMany(type => (string[])[$"C{type}", $"F{type}"]), array =>
            {
                NumpyArray<double> read = file.Read<double>(array, 24);
                Assert.Equal([2, 3, 4], read.Shape);
                Assert.Equal(
                    Enumerable.Range(-5, 24).SelectMany(
                        value => array.Contains('c') ? [value, -value] : (double[])[value]),
                    read.Values);
            });
        }
    }

    [Theory]
    [InlineData("np.savez_compressed('a', x=np.zeros(10 ** 6))", "limit is 1,000")]
    [InlineData("np.savez('a', x=np.zeros(10 ** 6))", "limit of 1 MB")]
    [InlineData("np.savez('a', x=np.array([{}]))", "dtype is")]
    [InlineData("np.savez('a', y=np.zeros(3))", "no array called 'x'")]
    [InlineData("np.save(open('a.npz', 'wb'), np.zeros(3))", "not an .npz")]
    [InlineData(
        "np.savez('a', x=np.zeros(99)); b = bytearray(open('a.npz', 'rb').read()); b[500] = 1; " +
        "open('a.npz', 'wb').write(b)",
        "CRC is wrong")]
    public void A_damaged_or_oversized_file_is_refused_with_the_cause(string script, string cause)
    {
        Support.Numpy.Run(folder, script);
        Assert.Contains(cause, Assert.Throws<InputException>(() =>
        {
            using var file = new NpzFile(folder.PathOf("a.npz"), 1 << 20);
            file.Read<float>("x", 1000);
        }).Message);
    }
}
