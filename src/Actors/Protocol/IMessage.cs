namespace Dft.Actors.Protocol;

/// <summary>
/// A message between the coordinator and a node. Delivery is not reliable: any message may be lost, repeated
/// or late.
/// </summary>
internal interface IMessage;
