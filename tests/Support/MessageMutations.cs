using System.Buffers.Binary;
using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using VecComp.Common;

namespace VecComp.Tests.Support;

/// <summary>Gives the fields of binary messages awkward values, which damage to single bytes would rarely do.</summary>
internal static class MessageMutations
{
    private static readonly long[] Wholes =
        [0, 1, -1, 2, 3, 4, 209, 1 << 14, 1 << 20, int.MaxValue, int.MinValue, 1L << 44, long.MaxValue, long.MinValue];

    private static readonly double[] Reals =
        [0, -1, 1e-300, 1900, -1900, 1e300, -1e300, double.NaN, double.PositiveInfinity];

    /// <summary>For a structure as it lies in memory: one or two of its words, or sometimes any bytes.</summary>
    public static byte[] OfWords(byte[] bytes, SeededRandom random)
    {
        if (random.NextInt(4) == 0)
            return Mutations.Mutate(bytes, random);
        byte[] value = new byte[sizeof(long)], mutated = [.. bytes];
        BinaryPrimitives.WriteInt64LittleEndian(value, Pick(Wholes, random));
        int start = sizeof(int) * random.NextInt(bytes.Length / sizeof(int));
        value.AsSpan(0, Math.Min(sizeof(int) << random.NextInt(2), bytes.Length - start)).CopyTo(mutated.AsSpan(start));
        return mutated;
    }

    public static T OfFields<T>(T message, SeededRandom random)
        where T : IMessage<T>
    {
        T mutated = message.Clone();
        for (int edits = 1 + random.NextInt(2); edits > 0; edits--)
            Change(mutated, random);
        return mutated;
    }

    private static void Change(IMessage message, SeededRandom random)
    {
        FieldDescriptor field = Pick([.. message.Descriptor.Fields.InFieldNumberOrder()], random);
        long whole = Pick(Wholes, random);
        object? value = field.Accessor.GetValue(message);
        if (value is IMessage inner)
            Change(inner, random);
        if (value is IList list)
            Change(list, whole, random);
        if (value is IList)
            return;
        field.Accessor.SetValue(message, value switch
        {
            int => (int)whole,
            uint => (uint)whole,
            long => whole,
            ulong => (ulong)whole,
            Enum => Enum.ToObject(value.GetType(), (int)whole),
            double => Pick(Reals, random),
            bool flag => !flag,
            string => Pick(["", $"{whole}", "west", "a\nb\0", new string('x', 3000)], random),
            ByteString bytes => ByteString.CopyFrom(OfWords([.. bytes, .. new byte[bytes.IsEmpty ? 4 : 0]], random)),
            _ => value,
        });
    }

    private static void Change(IList list, long whole, SeededRandom random)
    {
        int at = random.NextInt(list.Count);
        if (list.Count > 0 && random.NextInt(3) == 0)
            list.RemoveAt(at);
        else if (list.Count > 0 && list[at] is IMessage inner)
            Change(inner, random);
        else if (list.Count > 0 && list[at] is uint)
            list[at] = (uint)whole;
    }

    private static T Pick<T>(T[] choices, SeededRandom random) => choices[random.NextInt(choices.Length)];
}
