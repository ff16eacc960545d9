using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Dft.Tests.Support;

/// <summary>
/// One type's use of another, as a compiled assembly shows it. A nested type counts as the outermost type
/// around it. That takes in lambdas and async methods, which the compiler turns into nested types. The use of
/// a constant cannot be seen, because the compiler copies its value.
/// </summary>
internal sealed record TypeUse(TypeName User, TypeName Used)
{
    /// <summary>Every use by the types in the assembly that holds <typeparamref name="T"/>.</summary>
    public static List<TypeUse> InAssemblyOf<T>()
    {
        using var module = ModuleDefinition.ReadModule(typeof(T).Assembly.Location);
        HashSet<TypeUse> uses = [];
        foreach (TypeDefinition type in module.GetTypes())
        {
            TypeName user = NameOf(type);
            foreach (TypeReference used in MentionedBy(type).SelectMany(NamedTypesIn))
                uses.Add(new TypeUse(user, NameOf(used)));
        }

        return [.. uses];
    }

    public override string ToString() => $"{User} uses {Used}";

    private static TypeName NameOf(TypeReference type)
    {
        while (type.DeclaringType is not null)
            type = type.DeclaringType;

        return new TypeName(type.Namespace, type.Name, type is TypeDefinition { IsPublic: true });
    }

    /// <summary>Properties and events need no entry, since their accessors are methods.</summary>
    private static IEnumerable<TypeReference?> MentionedBy(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. type.CustomAttributes.Select(attribute => attribute.AttributeType),
            .. ConstraintsOf(type),
            .. type.Fields.Select(field => field.FieldType),
            .. type.Methods.SelectMany(MentionedByMethod),
        ];

    private static IEnumerable<TypeReference?> MentionedByMethod(MethodDefinition method) =>
        [
            .. SignatureOf(method),
            .. method.CustomAttributes.Select(attribute => attribute.AttributeType),
            .. ConstraintsOf(method),
            .. method.HasBody ? MentionedByBody(method.Body) : [],
        ];

    private static IEnumerable<TypeReference?> MentionedByBody(MethodBody body) =>
        [
            .. body.Variables.Select(variable => variable.VariableType),
            .. body.ExceptionHandlers.Select(handler => handler.CatchType),
            .. body.Instructions.SelectMany(MentionedByInstruction),
        ];

    private static IEnumerable<TypeReference?> MentionedByInstruction(Instruction instruction) =>
        instruction.Operand switch
        {
            TypeReference type => [type],
            FieldReference field => [field.DeclaringType, field.FieldType],
            GenericInstanceMethod method =>
            [
                method.DeclaringType,
                .. SignatureOf(method),
                .. method.GenericArguments,
            ],
            MethodReference method => [method.DeclaringType, .. SignatureOf(method)],
            _ => [],
        };

    private static IEnumerable<TypeReference> SignatureOf(IMethodSignature method) =>
        [method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)];

    private static IEnumerable<TypeReference> ConstraintsOf(IGenericParameterProvider generic)
    {
        var constraints = generic.GenericParameters.SelectMany(parameter => parameter.Constraints);
        return constraints.Select(constraint => constraint.ConstraintType);
    }

    /// <summary>Takes a type apart: a list of arrays of Vec3 names List and Vec3.</summary>
    private static IEnumerable<TypeReference> NamedTypesIn(TypeReference? type) =>
        type switch
        {
            null or GenericParameter => [],
            GenericInstanceType generic =>
            [
                generic.ElementType,
                .. generic.GenericArguments.SelectMany(NamedTypesIn),
            ],
            FunctionPointerType pointer => SignatureOf(pointer).SelectMany(NamedTypesIn),
            TypeSpecification arrayOrPointer => NamedTypesIn(arrayOrPointer.ElementType),
            _ => [type],
        };
}

/// <summary>A type that is not nested. Only a type of the assembly that was read is marked public.</summary>
internal sealed record TypeName(string Namespace, string Name, bool IsPublic = false)
{
    public bool IsWithin(string outerNamespace) =>
        $"{Namespace}.".StartsWith($"{outerNamespace}.", StringComparison.Ordinal);

    public override string ToString() => $"{Namespace}.{Name}";
}
