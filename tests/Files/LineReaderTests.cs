using System.Text;
using VecComp.Common;
using VecComp.Files;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files;

public class LineReaderTests
{
    private static readonly string[] Lines = ["Zürich,€ – œ", "", "1,2", "café"];

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Every_encoding_and_line_end_gives_the_same_lines_however_the_bytes_arrive(string name, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        foreach (string end in new[] { "\n", "\r\n", "\r" })
        {
            foreach (string last in new[] { "", end })
            {
                byte[] bytes = encoding.GetBytes((mark ? "\uFEFF" : "") + string.Join(end, Lines) + last);
                Assert.Equal(Lines, ReadAll(new MemoryStream(bytes)));
                Assert.Equal(Lines, ReadAll(new LiveStream(bytes.Chunk(1), ends: true)));
            }
        }
    }

    [Fact]
    public void Lines_of_any_length_up_to_the_limit_survive_the_buffer()
    {
        int[] lengths = [3, 65_535, 65_536, 0, 200_000, LineReader.MaximumLineLength, 1];
        string[] lines = [.. lengths.Select(length => new string('é', length))];
        Assert.Equal(lines, ReadAll(new MemoryStream(Encoding.UTF8.GetBytes(string.Join("\r\n", lines)))));
    }

    [Fact]
    public void An_endless_line_is_refused()
    {
        byte[] chunk = Encoding.ASCII.GetBytes(new string('7', 4096));
        var stream = new LiveStream(Enumerable.Repeat(chunk, int.MaxValue), ends: true);
        Assert.Contains("line 1: longer", Assert.Throws<InputException>(() => ReadAll(stream)).Message);
    }

    [Theory]
    [InlineData("PK\u0003\u0004abc", "workbook")]
    [InlineData("a,b\n1,2\n\0\0\0", "line 3: this is binary")]
    [InlineData("a,b\nÂåòåð,2\n", "line 2: the text is neither Unicode nor Windows-1252")]
    public void Binary_files_and_other_code_pages_are_named_as_such(string content, string expected)
    {
        var stream = new MemoryStream(Encoding.Latin1.GetBytes(content));
        Assert.Contains(expected, Assert.Throws<InputException>(() => ReadAll(stream)).Message);
    }

    [Fact]
    public void Missing_files_and_folders_are_input_errors()
    {
        using var scratch = new Scratch();
        Assert.Contains("folder", Assert.Throws<InputException>(() => LineReader.Open(scratch.Folder)).Message);
        Assert.Contains(
            "no such file", Assert.Throws<InputException>(() => LineReader.Open(scratch.PathOf("a.csv"))).Message);
    }

    private static List<string> ReadAll(Stream stream)
    {
        using var reader = new LineReader(stream, "text");
        List<string> lines = [];
        while (reader.Read(out ReadOnlySpan<char> line))
            lines.Add(line.ToString());
        return lines;
    }
}
