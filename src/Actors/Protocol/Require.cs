namespace Dft.Actors.Protocol;

/// <summary>
/// Checks on the parts of a received message. Each returns what it has checked, or throws an
/// <see cref="InvalidDataException"/>.
/// </summary>
internal static class Require
{
    /// <summary>Both ends of the range are allowed.</summary>
    public static int InRange(int value, int least, int most)
    {
        if (value < least || value > most)
            throw new InvalidDataException($"A size of {value} is outside {least} to {most}.");
        return value;
    }

    /// <summary>A valid index into a list of the given length.</summary>
    public static int Index(int index, int length) => InRange(index, 0, length - 1);

    public static IReadOnlyList<T> Count<T>(IReadOnlyList<T> items, int count)
    {
        InRange(items.Count, count, count);
        return items;
    }

    public static ImmutableArray<T> AtMost<T>(IReadOnlyList<T> items, int most)
    {
        InRange(items.Count, 0, most);
        return [.. items];
    }

    /// <summary>A member of an enumeration whose members are numbered from zero, without gaps.</summary>
    public static T EnumMember<T>(int number)
        where T : struct, Enum
    {
        T[] members = Enum.GetValues<T>();
        return members[Index(number, members.Length)];
    }

    /// <summary>Protobuf lets a sender leave out any part that is itself a message.</summary>
    public static T Present<T>(T? part)
        where T : class
    {
        return part ?? throw new InvalidDataException($"The message lacks its {typeof(T).Name}.");
    }
}
