using System.Globalization;
using System.Text;
using VecComp.Common;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Tables;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files.Readings;

public sealed class ReadingsReaderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("day,a,b\nmon,1.5,-2\ntue,,1250\n")]
    [InlineData("day;a;b\nmon;1,5;-2\ntue;NA;1.250,0")]
    [InlineData("sep=;\nday;a;b\nmon;1,500;-2\ntue;#N/A;1\u00A0250")]
    [InlineData("day\ta\tb\nmon\t1,5\t\u22122\ntue\t\t1250\n")]
    [InlineData("day|a|b\nmon|1.5|-2\ntue|null|1250\n")]
    [InlineData("\nday   a    b\n mon 1.5\t-2 \ntue  NaN 1.25e3\n\n")]
    [InlineData("\"day\",\"a\",\"b\"\n\"mon\",\" 1.5 \", \"-2\"\n\"tue\",\"\",\"1,250\"\n")]
    [InlineData("day,\ta,\tb\nmon,\t1.5,\t-2\ntue,\tn/a,\t+1250\n")]
    [InlineData("Wind, in knots\n\nday,a,b\nmon,1.5,-2\n\n# a comment\ntue,,1250\n")]
    [InlineData("Wind from 1961 on\nday a b\nmon 1.5 -2\ntue nan 1250\n")]
    [InlineData("Wind,,\n,,\nday,a,b\nmon,1.5,-2\n,,\ntue,,1250\n,,\n,,\n")]
    [InlineData(",Coast,\nday,a,b\nmon,1.5,-2\ntue,,1250\n")]
    [InlineData("day,a,b,\nmon,1.5,-2,\ntue,,1250,\n")]
    [InlineData("day,a,b\nmon,1.5,-2,\ntue,,1250,\n")]
    [InlineData("day,,a,b\nmon,,1.5,-2\ntue,,,1250\n")]
    public void Untidy_tables_read_as_the_clean_one_from_a_file_or_a_stream(string text)
    {
        Assert.Equal("day|a b / mon|1.5 -2 / tue|NaN 1250", FromFile(text));
        Assert.Equal("day|a b / mon|1.5 -2 / tue|NaN 1250", Show(Live(text, ends: true)));
    }

    [Theory]
    [InlineData("1,2\n3,4", "|column1 column2 / |1 2 / |3 4")]
    [InlineData("Title\n\n1,2,\n3,4,", "|column1 column2 / |1 2 / |3 4")]
    [InlineData("NaN\n5\n\n\n", "|column1 / |NaN / |5")]
    [InlineData("mon,,\ntue,1,2", "column1|column2 column3 / mon|NaN NaN / tue|1 2")]
    [InlineData("wind speed\n1,5\n2\n\"\"", "|wind speed / |1.5 / |2 / |NaN")]
    [InlineData("Title\n\nnode 1\n5\n6", "|node 1 / |5 / |6")]
    [InlineData("node 1\n5", "|node 1 / |5")]
    [InlineData("date a\n2020-01-01 1,5", "date|a / 2020-01-01|1.5")]
    [InlineData("date,1,2\n2020-01-01,5,6", "date|1 2 / 2020-01-01|5 6")]
    [InlineData(",a,b\n0,5,6\n1,7,8", "column1|a b / 0|5 6 / 1|7 8")]
    [InlineData("K,Na,10m\n1,2,3", "|K Na 10m / |1 2 3")]
    [InlineData("a,dead,b\n1,,2", "|a dead b / |1 NaN 2")]
    [InlineData("a,b\n,\n1,2\n,\n,\n3,4\n,\n", "|a b / |NaN NaN / |1 2 / |NaN NaN / |NaN NaN / |3 4")]
    [InlineData("id,a\n#1,5\n\"x,\n\"\"y\"\"\",6\n5\" pipe;7,7", "id|a / #1|5 / x,\n\"y\"|6 / 5\" pipe;7|7")]
    [InlineData("at,a\n01.02.1961,5\n5 Jan 2020 12:00,6", "at|a / 01.02.1961|5 / 5 Jan 2020 12:00|6")]
    public void No_row_and_no_node_is_lost_or_invented(string text, string expected) =>
        Assert.Equal(expected, FromFile(text));

    [Theory]
    [InlineData("a,b\n1,2\n3,oops\n5,6", "line 3: 'oops' in column 'b'")]
    [InlineData("a,b\n1,oops\n3,4", "line 2: 'oops' in column 'b'")]
    [InlineData("day,a\nmon,oops\ntue,4", "line 2: 'oops' in column 'a'")]
    [InlineData("a\noops\n4", "line 2: 'oops'")]
    [InlineData("1,oops\n3,4", "line 1: 'oops'")]
    [InlineData("a,b\n1,2 kn\n3,4 kn", "line 2: '2 kn'")]
    [InlineData("a,b\n1,inf", "line 2: 'inf'")]
    [InlineData("a,b\n1,1e999", "line 2: '1e999'")]
    [InlineData("a,b,c\n1,2,3\n4,5\n6,7,8", "line 3: this row has 2 cells")]
    [InlineData("a,b\n1,5,2,5\n3,5,4,5", "line 2: this row has 4 cells")]
    [InlineData("a,b,c\n1,2\n3,4", "line 2: this row has 2 cells")]
    [InlineData("a\n1\n\n2", "line 3: in a single column")]
    [InlineData("a\n\n2", "line 2: in a single column")]
    [InlineData("\n1\n2", "line 1: in a single column")]
    [InlineData("a\tb\n1,234\t5", "line 2: '1,234' in column 'a' could have decimals or thousands")]
    [InlineData("a;b\n1,5;1.234", "line 2: '1.234' in column 'b' could have decimals or thousands")]
    [InlineData("id,a\nw,0\n\"x,1\ny,2", "line 3: a quote opens")]
    [InlineData("id,a\nw,0\n\"x,1\n\"y\",2", "line 3: text follows a closing quote")]
    [InlineData("a,b,c\n1,NaN,2\n3,ERR,4\n1,NaN,3", "line 3: 'ERR' in column 'b'")]
    [InlineData("a,b\n1,ERR\n3,NA", "list the nodes with --columns")]
    [InlineData("a,b\n", "add a row that holds a number")]
    [InlineData("a,b\n1kn,x\nz,2kn", "without units")]
    [InlineData("\n\n", "is empty")]
    public void What_is_wrong_or_ambiguous_is_refused_with_its_line(string text, string expected)
    {
        Assert.Contains(expected, Assert.Throws<InputException>(() => FromFile(text)).Message);
        Assert.Contains(expected, Assert.Throws<InputException>(() => Show(Live(text, ends: true))).Message);
    }

    [Fact]
    public void A_column_is_judged_by_its_first_entry_however_late_that_comes()
    {
        string path = scratch.Write("in.csv", "a,late,note\n" + Repeat("1,,\n", 5000) + "-1,7,rain\n");
        ReadingsSurvey survey = ReadingsSurvey.Of(path, null);
        Assert.Equal(["a", "late"], survey.NodeNames);
        Assert.Equal(["note"], survey.LabelNames);
        Assert.Equal((5001, 5000, -1, 7), (survey.Rows, survey.RowsWithMissing, survey.Minimum, survey.Maximum));
    }

    [Fact]
    public void A_node_that_starts_with_a_long_run_of_words_is_not_taken_for_a_label()
    {
        var error = Assert.Throws<InputException>(() => FromFile("a,b\n" + Repeat("1,offline\n", 5000) + "1,2\n"));
        Assert.Contains("line 2: 'offline' in column 'b' is not a number, but line 5002", error.Message);
    }

    [Fact]
    public void A_file_of_missing_readings_is_told_to_add_a_number() =>
        Assert.Contains("add a row", Assert.Throws<InputException>(() => FromFile("day,s1\nmon,NaN\n")).Message);

    [Fact]
    public void A_stray_word_is_refused_however_late_the_mark_of_a_missing_reading_comes()
    {
        var error = Assert.Throws<InputException>(() => FromFile("a,b\n1,ERR\n" + Repeat("1,\n", 500) + "1,NaN\n"));
        Assert.Contains("line 2: 'ERR' in column 'b' is not a number, but line 503", error.Message);
        Assert.Equal("b|a / ERR|1 / NaN|2", FromFile("a,b\n1,ERR\n2,NaN", "a"));
    }

    [Fact]
    public void Columns_are_chosen_by_name_in_any_case_or_by_number()
    {
        Assert.Equal("id|B a / x|3 2 / 7|6 5", FromFile("id,n,a,B\nx,1,2,3\n7,4,5,6", "b", "A"));
        Assert.Equal("|column3 column1 / |3 1", FromFile("1 2 3", "3", "1"));
        Assert.Contains("Did you mean 'RPT'?", Assert.Throws<InputException>(() => FromFile("RPT\n1", "RTP")).Message);
        Assert.Contains("twice", Assert.Throws<InputException>(() => FromFile("a,b\n1,2", "a", "1")).Message);
        Assert.Contains("both called", Assert.Throws<InputException>(() => FromFile("a,a\n1,2", "a")).Message);
    }

    [Theory]
    [InlineData("5\n", 5)]
    [InlineData("5\r", 5)]
    [InlineData("NaN\n", double.NaN)]
    [InlineData("node 1\n5\n", 5)]
    [InlineData("a,b\n,\n", double.NaN)]
    [InlineData("day,a\nmon,\n", double.NaN)]
    [InlineData("12:00:01 5\n", 5)]
    public void A_live_stream_gives_each_row_without_waiting_for_the_next(string text, double expected)
    {
        using ReadingsReader reader = Live(text, ends: false);
        var readings = new double[reader.NodeNames.Count];
        Assert.True(reader.Read(readings, []));
        Assert.Equal(expected, readings[0]);
    }

    [Fact]
    public void A_spooled_pipe_reads_twice_under_its_own_name_and_leaves_nothing()
    {
        using var pipe = new LineReader(new LiveStream(["a\n1\nx\n"u8.ToArray()], ends: true), "standard input");
        ReadingsSource source = ReadingsSource.Spool(pipe);
        using (source)
        {
            for (int pass = 0; pass < 2; pass++)
            {
                var error = Assert.Throws<InputException>(() => ReadingsSurvey.Of(source, null));
                Assert.StartsWith("standard input line 3: ", error.Message);
            }
        }
        Assert.False(File.Exists(source.Path));
    }

    [Fact]
    public void Ten_times_the_rows_allocate_no_more()
    {
        long Allocated(int rows)
        {
            string path = scratch.Write("in.csv", "day;a;b\n" + Repeat("2020-01-01;1,5;NA\n", rows));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(rows, ReadingsSurvey.Of(path, null).Rows);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Assert.True(Allocated(10_000) * 1.1 > Allocated(100_000));
    }

    [Fact]
    public void The_wind_data_reads_the_same_in_both_its_forms()
    {
        string[] stations = "RPT,VAL,ROS,KIL,SHA,BIR,DUB,CLA,MUL,CLO,BEL,MAL".Split(',');
        string csv = Repository.OutsideFile("data/wind.csv");
        using ReadingsReader commas = ReadingsReader.Open(csv, null);
        using ReadingsReader spaces = ReadingsReader.Open(Repository.OutsideFile("data/wind.data"), stations);
        double[] a = new double[12], b = new double[12];
        foreach (string line in File.ReadLines(csv).Skip(1))
        {
            Assert.True(commas.Read(a, []) && spaces.Read(b, []));
            Assert.Equal(line.Split(',')[1..].Select(cell => cell == "" ? double.NaN : Parse(cell)), a);
            Assert.Equal(a, b);
        }
        Assert.False(commas.Read(a, []) || spaces.Read(b, []));
    }

    private static double Parse(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static string Repeat(string line, int count) => string.Concat(Enumerable.Repeat(line, count));

    private static ReadingsReader Live(string text, bool ends) => new(
        TableReader.Open(new LineReader(new LiveStream(Encoding.UTF8.GetBytes(text).Chunk(1), ends), "in")), null);

    private string FromFile(string text, params string[] columns) =>
        Show(ReadingsReader.Open(scratch.Write("in.csv", text), columns));

    private static string Show(ReadingsReader reader)
    {
        using (reader)
        {
            var (readings, labels) = (new double[reader.NodeNames.Count], new string[reader.LabelNames.Count]);
            List<string> rows = [$"{string.Join(' ', reader.LabelNames)}|{string.Join(' ', reader.NodeNames)}"];
            while (reader.Read(readings, labels))
                rows.Add($"{string.Join(' ', labels)}|{string.Join(' ', readings)}");
            return string.Join(" / ", rows);
        }
    }
}
