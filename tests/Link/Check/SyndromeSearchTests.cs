using VecComp.Common;
using VecComp.Link.Check;

namespace VecComp.Tests.Link.Check;

public class SyndromeSearchTests
{
    private const int Modulus = 1009, Guesses = 9;

    [Fact]
    public void It_finds_the_set_that_brute_force_finds_after_trying_just_the_likelier_ones()
    {
        var random = new SeededRandom(1);
        var search = new SyndromeSearch(Modulus, 1 << Guesses);
        for (int trial = 0; trial < 200; trial++)
        {
            Guess[] guesses = [.. Enumerable.Range(0, Guesses)
                .Select(tag => new Guess((float)random.NextUniform(0, 2), (ulong)random.NextInt(Modulus), tag))];
            int syndrome = 1 + random.NextInt(Modulus - 1);
            Guess[][] sets = [.. Enumerable.Range(1, (1 << Guesses) - 1)
                .Select(mask => guesses.Where(guess => ((mask >> guess.Tag) & 1) == 1).ToArray())
                .OrderBy(set => set.Sum(guess => guess.Cost))];
            int rank = Array.FindIndex(sets, set => (syndrome + set.Sum(one => (int)one.Effect)) % Modulus == 0);

            Assert.Equal(
                rank < 0 ? [] : sets[rank].Select(guess => guess.Tag), search.Find((ulong)syndrome, guesses).Order());
            Assert.Equal(rank < 0 ? sets.Length : rank + 1, search.Tried);
        }
    }

    [Fact]
    public void It_stops_at_its_budget_which_counts_the_decisions_as_they_were()
    {
        var search = new SyndromeSearch(Modulus, 10);
        Assert.Empty(search.Find(1, [.. Enumerable.Range(0, Guesses).Select(tag => new Guess(1, 1, tag))]));
        Assert.Equal(9, search.Tried);
    }
}
