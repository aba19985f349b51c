using CsCheck;
using VecComp.Common;
using VecComp.ComputationPoint.Control;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Tests.Support;

namespace VecComp.Tests.Protocol.Access;

public class AccessTests
{
    private const string Secret = "0123456789abcdef";

    private static readonly AccessToken Token = new(Secret, "the test");

    [Theory]
    [InlineData(null, "127.0.0.1:99")]
    [InlineData("7", "127.0.0.1:7")]
    [InlineData(":7", "127.0.0.1:7")]
    [InlineData("localhost:0", "127.0.0.1:0")]
    [InlineData("::1", "[::1]:99")]
    [InlineData("[::1]:7", "[::1]:7")]
    public void Loopback_needs_no_token(string? text, string address) =>
        Assert.Equal(address, $"{ListenAddress.Read(text, "--listen", 99, token: null)}");

    [Theory]
    [InlineData("0.0.0.0")]
    [InlineData("[::]:7")]
    [InlineData("192.0.2.1:7")]
    public void Any_other_address_needs_one(string text)
    {
        Assert.Contains(
            "token", Assert.Throws<InputException>(() => ListenAddress.Read(text, "--listen", 99, null)).Message);
        Assert.StartsWith(text, $"{ListenAddress.Read(text, "--listen", 99, Token)}");
    }

    [Fact]
    public void Only_the_whole_token_is_admitted()
    {
        Assert.True(Token.Admits($"Bearer {Secret}"));
        Assert.All(
            [null, "", "Bearer ", Secret, $"Bearer {Secret[..^1]}", $"Bearer {Secret}0",
                $"Bearer {Secret.ToUpperInvariant()}"],
            (string? header) => Assert.False(Token.Admits(header)));
    }

    [Fact]
    public void A_token_file_may_be_saved_by_any_editor_and_a_bad_one_is_never_quoted()
    {
        using var folder = new Scratch();
        Assert.True(AccessToken.Find(folder.Write("good", $"\uFEFF{Secret}\r\n"))!.Matches(Secret));
        Assert.DoesNotContain(
            "sesame", Assert.Throws<InputException>(() => AccessToken.Find(folder.Write("bad", "sesame"))).Message);
    }

    [Theory]
    [InlineData("array", "http://array:5591")]
    [InlineData("array:7", "http://array:7")]
    [InlineData("array:80", "http://array")]
    [InlineData("https://array/", "https://array:5591")]
    [InlineData("[::1]:7", "http://[::1]:7")]
    public void A_node_takes_a_host_with_or_without_port_and_scheme(string text, string url) =>
        Assert.Equal(url, $"{ControlAddress.Read(text, null, null)}");

    [Fact]
    public void Any_address_is_either_read_or_refused_in_one_line()
    {
        string[] pieces =
            ["", ":", "[", "]", "::1", "127.0.0.1", "99999", "7", "https://", "/", "@", "%", " ", "\n", "é"];
        Exception?[] errors = [.. Gen.Int[0, pieces.Length - 1].Array[0, 5].Cases(2000)
            .Select(chosen => string.Concat(chosen.Select(index => pieces[index])))
            .SelectMany(text => (Exception?[])
            [
                Record.Exception(() => ListenAddress.Read(text, "--listen", 99, null)),
                Record.Exception(() => ControlAddress.Read(text, null, null)),
            ])];
        Assert.All(errors.OfType<Exception>(), error =>
            Assert.DoesNotContain('\n', Assert.IsType<InputException>(error).Message));
        Assert.InRange(errors.Count(error => error is null), 100, 3900);
    }
}
