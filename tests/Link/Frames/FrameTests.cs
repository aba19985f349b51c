using CsCheck;
using VecComp.Common;
using VecComp.Link.Frames;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Frames;

public class FrameTests
{
    public static TheoryData<string> Sets => Signals.InstructionSets;

    [Theory]
    [MemberData(nameof(Sets))]
    public void Every_slot_of_every_row_has_a_place_of_its_own_and_comes_back(string set) =>
        Assert.All(
            Gen.Select(Gen.Int[1, 70], Gen.Int[1, 40]).Cases(100),
            size =>
            {
                (int rows, int slots) = size;
                using var forced = Signals.Force(set);
                var layout = new RowLayout(rows, slots);
                float[] inOrder = [.. Enumerable.Range(0, layout.Elements).Select(i => (float)i)],
                    back = new float[layout.Elements];
                var planes = new Planes(slots, rows);
                layout.ToPlanes(inOrder, planes);
                layout.FromPlanes(planes, back);
                Assert.Equal(inOrder, back);
                for (int i = 0; i < rows * slots; i++)
                    Assert.Equal(layout.IndexOf(i / slots, i % slots), planes[i % slots][i / slots]);
            });

    [Theory]
    [InlineData(3, 0, 1, 16)]
    [InlineData(3, 17, 2, 81)]
    [InlineData(40, 2, 5, 85)]
    public void Rows_go_in_tiles_of_16_slot_by_slot_or_long_codewords_whole(int slots, int row, int slot, int place) =>
        Assert.Equal(place, new RowLayout(20, slots).IndexOf(row, slot));

    [Fact]
    public void A_link_plan_survives_its_json_and_a_newer_one_is_refused()
    {
        LinkPlan link = Jobs.Plan("nodes=3 seed=-1 tx=1 beamformer=gaussian turnaround=8ms mode=mmse").Link;
        var json = link.ToJson();
        LinkPlan read = LinkPlan.Parse(json.ToJsonString(), "the test");
        Assert.Equal(link, read with { Code = link.Code, Check = link.Check });
        Assert.Equal(link.Check!.Key, read.Check!.Key);
        Assert.Equal((ulong.MaxValue, 61_440), (read.Seed, read.TurnaroundSamples));

        json["version"] = LinkPlan.Version + 1;
        Assert.Contains("Upgrade", Assert.Throws<InputException>(() => LinkPlan.FromJson(json, "x")).Message);
    }
}
