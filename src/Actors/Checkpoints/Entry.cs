using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>One answer or state of the journal.</summary>
/// <param name="Message">All of it but a state's numbers.</param>
/// <param name="Arrays">Those numbers. They may pass the size that Protobuf allows a message.</param>
internal sealed record Entry(Wire.JournalEntry Message, ImmutableArray<double[]> Arrays)
{
    public Entry(Wire.JournalEntry answer)
        : this(answer, Arrays: []) { }

    public static Entry Of(SavedState state, params double[] signature)
    {
        var wire = new Wire.State { Kind = state.Kind };
        foreach (var (name, numbers) in state.AllNumbers)
            wire.Arrays.Add(new Wire.ArrayHead { Name = name, Length = numbers.Length });
        foreach (var (name, texts) in state.AllTexts)
            wire.Texts.Add(new Wire.Texts { Name = name, Values = { texts } });

        var message = new Wire.JournalEntry { Signature = { signature }, State = wire };
        return new Entry(message, [.. state.AllNumbers.Values]);
    }

    /// <summary>Null if it is an answer.</summary>
    public SavedState? ToState()
    {
        if (Message.State is not { } wire)
            return null;

        var state = new SavedState(wire.Kind);
        foreach (var (array, numbers) in wire.Arrays.Zip(Arrays))
            state.Put(array.Name, numbers);
        foreach (Wire.Texts texts in wire.Texts)
            state.PutTexts(texts.Name, texts.Values);
        return state;
    }

    public bool Answers(double[] signature) => Signature.Match(Message.Signature, signature);
}

/// <summary>Replaces what is at an address of the journal, and within it.</summary>
/// <param name="Address">The place.</param>
/// <param name="Entry">What is put there, or null for nothing.</param>
/// <param name="ReplacesLater">Whether everything after that place in its strand goes too.</param>
internal sealed record Change(JournalAddress Address, Entry? Entry, bool ReplacesLater = false);
