# One target for each service, and `setup` for the first-start step. The context is the repository's root.
FROM mcr.microsoft.com/dotnet/sdk:11.0.100-resolute AS build
WORKDIR /src
COPY . .
RUN dotnet publish services/rtu-gateway -c Release --use-current-runtime --no-self-contained -o /out/rtu-gateway
RUN dotnet publish services/fep -c Release --use-current-runtime --no-self-contained -o /out/fep
RUN dotnet publish services/scada -c Release --use-current-runtime --no-self-contained -o /out/scada
RUN dotnet publish services/ems-dispatch -c Release --use-current-runtime --no-self-contained -o /out/ems-dispatch
RUN dotnet publish services/forecast -c Release --use-current-runtime --no-self-contained -o /out/forecast
RUN dotnet publish cli -c Release --use-current-runtime --no-self-contained -o /out/setup

FROM mcr.microsoft.com/dotnet/aspnet:11.0.0-resolute AS base
# A new volume takes the owner of the folder that it is first mounted on.
RUN install -d -o 1654 -g 1654 -m 700 /data /lists /secrets /secrets/authority /secrets/mosquitto /secrets/postgres \
    /secrets/observer /secrets/rtu-gateway /secrets/fep /secrets/scada /secrets/ems-dispatch /secrets/forecast
USER 1654:1654
WORKDIR /app

FROM base AS setup
COPY --from=build /out/setup /app
ENTRYPOINT ["dotnet", "/app/tdrc.dll"]

FROM base AS rtu-gateway
COPY --from=build /out/rtu-gateway /app
ENTRYPOINT ["dotnet", "/app/Tdrc.Gateway.dll"]

FROM base AS fep
COPY --from=build /out/fep /app
ENTRYPOINT ["dotnet", "/app/Tdrc.Fep.dll"]

FROM base AS scada
COPY --from=build /out/scada /app
ENTRYPOINT ["dotnet", "/app/Tdrc.Scada.dll"]

FROM base AS ems-dispatch
COPY --from=build /out/ems-dispatch /app
ENTRYPOINT ["dotnet", "/app/Tdrc.Ems.dll"]

FROM base AS forecast
COPY --from=build /out/forecast /app
ENTRYPOINT ["dotnet", "/app/Tdrc.Forecast.dll"]
