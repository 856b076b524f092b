"""An IEC 104 master and station that build and read every frame with scapy. Each prints what it saw as JSON.

    scapy_peer.py master PORT SET_POINT_IOA MW BREAKER_IOA
    scapy_peer.py station
"""
import json
import socket
import sys

from scapy.contrib.scada import iec104 as iec


class Link:
    def __init__(self, connection):
        connection.settimeout(150)
        self.connection = connection
        self.stream = connection.makefile("rb")
        self.sent = self.received = 0
        self.seen = []

    def control(self, **function):
        self.connection.sendall(bytes(iec.IEC104_U_Message(**function)))

    def send(self, cause, objects, first_address=None, **header):
        if first_address is None:
            frame = iec.IEC104_I_Message_SingleIOA(io=objects, **header)
        else:
            frame = iec.IEC104_I_Message_SeqIOA(io=objects, information_object_address=first_address, **header)
        frame.tx_seq_num, frame.rx_seq_num = self.sent, self.received
        frame.cot, frame.common_asdu_address = cause, 1
        self.sent += 1
        self.connection.sendall(bytes(frame))

    def read(self):
        head = self.stream.read(2)
        frame = iec.iec104_decode(head + self.stream.read(head[1]))
        if isinstance(frame, iec.IEC104_I_Message):
            assert frame.tx_seq_num == self.received
            self.received += 1
            self.connection.sendall(bytes(iec.IEC104_S_Message(rx_seq_num=self.received)))
            self.note(frame)
        return frame

    def note(self, frame):
        for index, item in enumerate(frame.io):
            address = frame.information_object_address + index if frame.sq else item.information_object_address
            names = ("scaled_value", "spi_value", "dpi_value", "dcs", "value", "qoi")
            value = next((item.fields[name] for name in names if name in item.fields), 0)
            self.seen.append({"type": frame.type_id, "cause": frame.cot, "negative": frame.ack == 1, "ioa": address, "value": value})

    def until(self, **fields):
        while True:
            frame = self.read()
            if all(frame.fields.get(name) == value for name, value in fields.items()):
                return frame


def master(port, set_point, megawatts, breaker):
    link = Link(socket.create_connection(("127.0.0.1", int(port))))
    link.control(startdt_act=1)
    link.until(startdt_con=1)
    link.control(testfr_act=1)
    link.until(testfr_con=1)
    link.send(6, [iec.IEC104_IO_C_IC_NA_1_IOA(qoi=20)])
    link.until(type_id=100, cot=10)
    link.send(6, [iec.IEC104_IO_C_SE_NC_1_IOA(information_object_address=int(set_point), scaled_value=float(megawatts))])
    link.until(type_id=50, cot=10)
    for select, last_cause in ((0, 7), (1, 7), (0, 10)):
        link.send(6, [iec.IEC104_IO_C_DC_NA_1_IOA(information_object_address=int(breaker), s_or_e=select, dcs=1)])
        link.until(type_id=46, cot=last_cause)
    link.send(6, [iec.IEC104_IO_P_AC_NA_1_IOA()])
    link.until(type_id=113)
    link.send(6, [iec.IEC104_IO_C_CI_NA_1_IOA(rqt=5)])
    link.until(type_id=101, cot=10)
    link.control(stopdt_act=1)
    link.until(stopdt_con=1)
    return link.seen


def station():
    listener = socket.create_server(("127.0.0.1", 0))
    listener.settimeout(150)
    print(listener.getsockname()[1], flush=True)
    link = Link(listener.accept()[0])
    link.until(startdt_act=1)
    link.control(startdt_con=1)
    request = link.until(type_id=100)
    link.send(7, request.io)
    link.send(20, [iec.IEC104_IO_M_ME_NB_1(scaled_value=-1234), iec.IEC104_IO_M_ME_NB_1(scaled_value=7, ov=1)], first_address=100)
    link.send(20, [iec.IEC104_IO_M_ME_NA_1_IOA(information_object_address=102, normed_value=16384)])
    link.send(10, request.io)
    link.send(13, [iec.IEC104_IO_F_FR_NA_1_IOA()])
    summer_noon = {"year": 24, "month": 7, "day_of_month": 14, "hours": 12, "minutes": 0, "sec_milli": 1500, "su": 1}
    link.send(3, [iec.IEC104_IO_M_DP_TB_1_IOA(information_object_address=200, dpi_value=2, **summer_noon)])
    selection = link.until(type_id=46)
    assert selection.io[0].s_or_e == 1
    link.send(7, selection.io)
    execution = link.until(type_id=46)
    assert execution.io[0].s_or_e == 0
    link.send(7, execution.io)
    link.send(10, execution.io)
    # Without the negative bit, as some stations send it.
    link.send(47, link.until(type_id=49).io)
    link.until(rx_seq_num=link.sent)
    return link.seen


print(json.dumps({"master": master, "station": station}[sys.argv[1]](*sys.argv[2:])))
